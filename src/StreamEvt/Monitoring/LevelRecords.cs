using StreamEvt.Judges;
using StreamEvt.TailModels;

namespace StreamEvt;

/// <summary>Puts the surprise judge's levels, counts and model into records, in the user's units.</summary>
internal readonly struct LevelRecords(TailContext tail, SurpriseJudge judge)
{
    /// <summary>Appends the levels that are known.</summary>
    public void AddLevels(List<Level> levels)
    {
        var rungs = judge.Calibrator.Rungs;
        for (var i = 0; i < rungs.Length && rungs[i].IsKnown; i++)
        {
            var level = new Level(tail.Tail, rungs[i].Risk, tail.ToUsers(judge.Level(i)));
            levels.Add(judge.IsFitted ? WithShortfall(level, rungs[i].Level) : level);
        }
    }

    public void AddCounts(List<RateCount> counts)
    {
        var risks = tail.Series.Options.Risks;
        for (var i = 0; i < risks.Count; i++)
        {
            var audit = judge.Calibrator.AuditOf(i);
            var risk = Precise.Finite(judge.Calibrator.Rungs[i].Risk);
            var level = Precise.Finite(tail.ToUsers(judge.Level(i)));
            counts.Add(new(tail.Tail, risk, audit.Seen, audit.Expected, !audit.Strayed, level) { Asked = risks[i] });
        }
    }

    /// <summary>Null until there is a fit.</summary>
    public EstimateRecord? Describe()
    {
        if (!judge.IsFitted)
        {
            return null;
        }

        var model = judge.Model.Describe();
        var levels = new List<Level>();
        AddLevels(levels);
        for (var i = 0; i < levels.Count; i++)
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
            Threshold = model.Excesses is null ? null : tail.Sign * judge.ToValue(judge.Model.Threshold),
            Excesses = model.Excesses,
            Shape = model.Shape,
            Scale = model.Scale?.Affine(0, judge.Scale),
            Location = ToUsers(model.Location),
            Alpha = model.Alpha,
            Bandwidth = model.Bandwidth,
            Levels = levels,
        };
    }

    private Level WithShortfall(Level level, double conditioned) =>
        level with
        {
            ExpectedShortfall = Precise.Finite(tail.Sign * judge.ToValue(judge.Model.Shortfall(conditioned))),
            IsExtrapolated = Level.IsFar(level.Risk, judge.Model.SampleSize),
        };

    /// <summary>The level is predictive and the interval is not, so far out the interval is stretched to hold it.</summary>
    private Level WithInterval(Level level, int rung, ModelDescription model)
    {
        var asked = Precise.Logistic(judge.Calibrator.Rungs[rung].Asked);
        var interval = ToUsers(model.Level?.Invoke(asked));
        return level with
        {
            Lower = interval?.Lower > level.Value ? level.Value : interval?.Lower,
            Upper = interval?.Upper < level.Value ? level.Value : interval?.Upper,
        };
    }

    private Estimate? ToUsers(Estimate? conditioned) =>
        conditioned?.Affine(tail.Sign * judge.ToValue(0), tail.Sign * judge.Scale);
}
