using System.Runtime.CompilerServices;
using StreamEvt.Judges;
using StreamEvt.TailModels;

namespace StreamEvt;

/// <summary>Puts the surprise judge's levels, counts and model into records, in the user's units.</summary>
internal readonly struct LevelRecords(TailContext tail, SurpriseJudge judge, Frame frame)
{
    public double? Probability(double value) => judge.Probability(tail.Sign * value, frame);

    /// <summary>How many levels are known.</summary>
    public int Count
    {
        get
        {
            var count = 0;
            while (count < judge.Calibrator.Rungs.Length && judge.HasLevel(count, frame))
            {
                count++;
            }

            return count;
        }
    }

    /// <summary>Writes as many of the levels as there is room for.</summary>
    [MethodImpl(HotPath.Options)]
    public void Fill(Span<Level> levels)
    {
        var rungs = judge.Calibrator.Rungs;
        for (var i = 0; i < levels.Length; i++)
        {
            levels[i] = new(tail.Tail, rungs[i].Risk, tail.ToLevel(judge.Level(i, frame)))
            {
                ExpectedShortfall = ShortfallOf(i),
                IsExtrapolated = judge.IsFitted && Level.IsFar(rungs[i].Risk, judge.Model.SampleSize),
            };
        }
    }

    public void AddCounts(List<RateCount> counts, bool withLevels)
    {
        foreach (var (i, asked) in tail.Series.Options.Risks.Index())
        {
            var rung = judge.Calibrator.Rungs[i];
            var audit = judge.Calibrator.AuditOf(i);
            var verdict = judge.KeepsRate ? audit.Verdict : RateVerdict.TooFewToTell;
            var hasLevel = withLevels && rung.IsKnown;
            var level = hasLevel ? Precise.Finite(tail.ToLevel(judge.Level(i, frame))) : null;
            var count = new RateCount(
                tail.Tail,
                Precise.Finite(rung.Risk),
                audit.Seen,
                audit.Expected,
                verdict != RateVerdict.Strayed,
                level
            );
            counts.Add(
                count with
                {
                    Asked = asked,
                    Verdict = verdict,
                    InEvents = audit.InEvents,
                    ExpectedShortfall = hasLevel ? ShortfallOf(i) : null,
                }
            );
        }
    }

    /// <summary>Null until there is a fit. The intervals of its levels cost most.</summary>
    public EstimateRecord? Describe(bool withIntervals = true)
    {
        if (!judge.IsFitted)
        {
            return null;
        }

        var model = judge.Model.Describe();
        var levels = new Level[Count];
        Fill(levels);
        for (var i = 0; withIntervals && i < levels.Length; i++)
        {
            levels[i] = WithInterval(levels[i], i, model);
        }

        var series = tail.Series;
        return new()
        {
            Key = series.Key,
            Time = series.Time,
            Index = series.Index,
            Tail = tail.Tail,
            Status = judge.Status,
            Model = series.Options.Model,
            ModelName = series.Options.ModelName,
            Threshold = model.Excesses is null ? null : tail.Sign * frame.ToValue(judge.Model.Threshold),
            Excesses = model.Excesses,
            Shape = model.Shape,
            Scale = model.Scale?.Affine(0, frame.Scale),
            Location = ToUsers(model.Location),
            Alpha = model.Alpha,
            Bandwidth = model.Bandwidth,
            Levels = levels,
        };
    }

    private double? ShortfallOf(int rung) => Precise.Finite(tail.ToLevel(judge.Shortfall(rung, frame)));

    /// <summary>The level is predictive and the interval is not, so far out the interval is stretched to hold it.</summary>
    private Level WithInterval(Level level, int rung, ModelDescription model)
    {
        var asked = Precise.Logistic(judge.Calibrator.Rungs[rung].Asked);
        var interval = ToUsers(model.Level?.Invoke(asked));
        return level with
        {
            Lower = interval?.Lower is { } lower ? tail.KeepInRange(Math.Min(lower, level.Value)) : null,
            Upper = interval?.Upper is { } upper ? tail.KeepInRange(Math.Max(upper, level.Value)) : null,
        };
    }

    private Estimate? ToUsers(Estimate? conditioned) =>
        conditioned?.Affine(tail.Sign * frame.ToValue(0), tail.Sign * frame.Scale);
}
