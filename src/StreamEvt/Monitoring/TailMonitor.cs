using System.Runtime.CompilerServices;
using StreamEvt.Windows;

namespace StreamEvt;

/// <summary>Watches one tail of one series: it judges each value against the forecast, keeps the episodes, and then learns.</summary>
internal sealed class TailMonitor
{
    private const int NormalReadingsToClose = 5;
    private const int LeastReadingsOfAShift = 100;

    private readonly SeriesContext series;
    private readonly TailForecast forecast;
    private readonly Episode episode = new();
    private readonly Tail tail;
    private readonly double sign;
    private bool judgesAll;
    private TopK? top;
    private long episodes;

    public TailMonitor(SeriesContext series, Tail tail)
    {
        (this.series, this.tail, sign) = (series, tail, tail == Tail.Lower ? -1 : 1);
        forecast = new(series);
        top = series.Emits(Emit.Top) ? new(series.Options.TopCount) : null;
        judgesAll = series.Emits(Emit.Top | Emit.Exceedances);
    }

    public TailStatus Status => forecast.Status;

    public long Episodes => episodes;

    public double? Probability(double value) => forecast.Probability(sign * value);

    public void Expect(long block) => forecast.Expect(block);

    [MethodImpl(HotPath.Options)]
    public void Observe(double value, bool censored, Action<MonitorRecord> emit)
    {
        value *= sign;
        if (!forecast.IsPlain(value) || censored || episode.IsOpen || judgesAll)
        {
            Judge(value, censored, emit);
        }
        else if (forecast.LearnPlain(value))
        {
            Report(refitted: true, emit);
        }
    }

    public void Close(CloseReason reason, Action<MonitorRecord> emit)
    {
        if (!episode.IsOpen)
        {
            return;
        }

        if (series.Emits(Emit.Alerts))
        {
            emit(episode.ToAlert(series, tail, AlertEvent.Close, 1, reason));
        }

        episode.Close();
        forecast.Release();
    }

    /// <summary>Appends the levels that are known.</summary>
    public void AddLevels(List<Level> levels)
    {
        var rungs = forecast.Calibration.Rungs;
        for (var i = 0; i < rungs.Length && rungs[i].IsKnown; i++)
        {
            levels.Add(
                new(tail, rungs[i].Risk, sign * forecast.Level(i) + 0.0)
                {
                    ExpectedShortfall = forecast.IsFitted
                        ? Precise.Finite(sign * forecast.ToValue(forecast.Model.Shortfall(rungs[i].Level)))
                        : null,
                    IsExtrapolated = forecast.IsFitted && Level.IsFar(rungs[i].Risk, forecast.Model.SampleSize),
                }
            );
        }
    }

    public void AddCounts(List<RateCount> counts)
    {
        var rungs = forecast.Calibration.Rungs;
        for (var i = 0; i < rungs.Length; i++)
        {
            var audit = rungs[i].Audit;
            if (rungs[i].IsKnown)
            {
                audit.Expect(forecast.Calibration.Judged * rungs[i].Risk);
            }

            counts.Add(
                new(
                    tail,
                    Precise.Finite(rungs[i].Risk),
                    audit.Seen,
                    audit.Expected,
                    !audit.Strayed,
                    Precise.Finite(sign * forecast.Level(i) + 0.0)
                )
                {
                    Asked = series.Options.Risks[i],
                }
            );
        }
    }

    public EstimateRecord? Describe()
    {
        if (!forecast.IsFitted)
        {
            return null;
        }

        var model = forecast.Model.Describe();
        var (offset, factor) = (sign * forecast.ToValue(0), sign * forecast.Scale);
        var levels = new List<Level>();
        AddLevels(levels);
        for (var i = 0; i < levels.Count; i++)
        {
            var (value, interval) = (
                levels[i].Value,
                model.Level(Precise.Logistic(forecast.Calibration.Rungs[i].Asked))?.Affine(offset, factor)
            );

            // The level is predictive and the interval is not, so far out the interval is stretched to hold it.
            levels[i] = levels[i] with
            {
                Lower = interval?.Lower > value ? value : interval?.Lower,
                Upper = interval?.Upper < value ? value : interval?.Upper,
            };
        }

        return new()
        {
            Key = series.Key,
            Time = series.Time,
            Index = series.Index,
            Tail = tail,
            Status = forecast.Status,
            Model = series.Options.Model,
            Threshold = model.Excesses is null ? null : sign * forecast.ToValue(forecast.Model.Threshold),
            Excesses = model.Excesses,
            Shape = model.Shape,
            Scale = model.Scale?.Affine(0, forecast.Scale),
            Location = model.Location?.Affine(offset, factor),
            Alpha = model.Alpha,
            Bandwidth = model.Bandwidth,
            Levels = levels,
        };
    }

    public void Sync(StateCodec codec)
    {
        episode.Sync(codec);
        codec.Sync(ref episodes);
        if (forecast.Sync(codec) && episode.IsOpen)
        {
            episode.Regrade(forecast.Calibration.Rungs.ToArray().Count(rung => rung.Risk >= episode.Risk));
        }

        // A top that is no longer emitted goes on being kept, so that it is whole when it is next asked for.
        var kept = top?.K ?? 0;
        codec.Sync(ref kept);
        if (codec.IsLoading)
        {
            top =
                kept > 0 || series.Emits(Emit.Top)
                    ? new(series.Emits(Emit.Top) ? series.Options.TopCount : kept)
                    : null;
        }

        if (kept > 0)
        {
            top?.Sync(codec);
        }

        judgesAll |= top is not null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Judge(double value, bool censored, Action<MonitorRecord> emit)
    {
        var hits = forecast.Hits(value);
        if (judgesAll)
        {
            ReportRank(value, emit);
        }

        var worthAnAlert =
            hits > 0 && (series.Options.MinRise == 0 || value - forecast.Baseline >= series.Options.MinRise);
        var normalRun =
            worthAnAlert ? Raise(value, hits, emit)
            : episode.IsOpen ? episode.Add(series, value, null)
            : 0;
        if (episode.IsOpen && episode.Length > 2)
        {
            forecast.MarkSpread();
        }

        var refitted = forecast.Learn(value, censored, hits);
        if (normalRun >= NormalReadingsToClose)
        {
            Close(CloseReason.Recovered, emit);
        }
        else if (episode.IsOpen && episode.Length >= LeastReadingsOfAShift)
        {
            MeetShift(emit);
        }

        Report(refitted, emit);
    }

    private long Raise(double value, int hits, Action<MonitorRecord> emit)
    {
        var (opens, probability) = (!episode.IsOpen, forecast.Probability(value) ?? 1);
        if (opens)
        {
            var first = forecast.Level(0);
            episode.Open(
                series,
                tail,
                first,
                forecast.IsFitted ? Math.Min(first, forecast.ToValue(forecast.Model.Threshold)) : first
            );
            forecast.Mark();
            episodes++;
        }

        episode.Add(series, value, probability);
        if (hits <= episode.Severity)
        {
            return 0;
        }

        episode.Reach(hits, forecast.Calibration.Rungs[hits - 1].Risk, forecast.Level(hits - 1));
        if (series.Emits(Emit.Alerts))
        {
            emit(episode.ToAlert(series, tail, opens ? AlertEvent.Open : AlertEvent.Escalate, probability));
        }

        return 0;
    }

    private void MeetShift(Action<MonitorRecord> emit)
    {
        if (episode.Length < series.Options.BaselineOrDefault.InReadings(series.Interval))
        {
            return;
        }

        var length = (int)Math.Min(episode.Length, int.MaxValue);
        if (series.Options.OnShift == OnShift.Hold)
        {
            if (!forecast.IsHolding)
            {
                forecast.Hold(length);
            }

            return;
        }

        forecast.Adapt(forecast.IsHolding ? 0 : length, episode.Latest, episode.OpeningLevel);
        Close(CloseReason.Shift, emit);
    }

    private void ReportRank(double value, Action<MonitorRecord> emit)
    {
        if (
            series.Emits(Emit.Exceedances)
            && forecast.IsFitted
            && forecast.ToValue(forecast.Model.Threshold) is var threshold
            && value > threshold
        )
        {
            emit(
                new ExceedanceRecord
                {
                    Key = series.Key,
                    Time = series.Time,
                    Index = series.Index,
                    Tail = tail,
                    Value = sign * value,
                    Threshold = sign * threshold,
                }
            );
        }

        if (
            top is not null
            && top.Add(new Reading(value) { Key = series.Key, Ticks = series.Ticks })
            && series.Emits(Emit.Top)
        )
        {
            emit(ToRecord(top.ToSample()));
        }
    }

    private TopRecord ToRecord(TailSample sample) =>
        new()
        {
            Key = series.Key,
            Time = series.Time,
            Index = series.Index,
            Tail = tail,
            Values = [.. sample.Values.Select((kept, rank) => new TimedValue(sample.TimeOf(rank), sign * kept))],
        };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Report(bool refitted, Action<MonitorRecord> emit)
    {
        if (refitted && series.Emits(Emit.Estimates) && Describe() is { } estimate)
        {
            emit(estimate);
        }

        if (forecast.Warning is not { } warning)
        {
            return;
        }

        forecast.Warning = null;
        emit(series.Notice(NoticeKind.RateStrayed, tail == Tail.Lower ? $"Lower tail: {warning}" : warning));
    }
}
