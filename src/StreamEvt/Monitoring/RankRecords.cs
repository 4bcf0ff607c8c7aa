using StreamEvt.Judges;
using StreamEvt.Windows;

namespace StreamEvt;

/// <summary>Gives the exceedance and top records of one tail.</summary>
internal struct RankRecords(TailContext tail) : ISyncable
{
    private TopK? top = tail.Series.Emits(Emit.Top) ? new(tail.Series.Options.TopCount) : null;

    public bool IsInUse { get; private set; } = tail.Series.Emits(Emit.Top | Emit.Exceedances);

    private readonly SeriesContext Series => tail.Series;

    public readonly void Observe(double value, SurpriseJudge judge, Action<MonitorRecord> emit)
    {
        if (Series.Emits(Emit.Exceedances) && judge.IsFitted)
        {
            var threshold = judge.Now.ToValue(judge.Model.Threshold);
            if (value > threshold)
            {
                emit(ToExceedance(value, threshold));
            }
        }

        if (top is null)
        {
            return;
        }

        var entered = top.Add(new Reading(value) { Ticks = Series.Ticks });
        if (entered && Series.Emits(Emit.Top))
        {
            emit(ToTop(top.ToSample()));
        }
    }

    /// <summary>A top that is no longer emitted goes on being kept, so that it is whole when it is next asked for.</summary>
    public void Sync(StateCodec codec)
    {
        var saved = top?.K ?? 0;
        codec.Sync(ref saved);
        if (codec.IsLoading)
        {
            var wanted = Series.Emits(Emit.Top) ? Series.Options.TopCount : saved;
            top = wanted > 0 ? new(wanted) : null;
            IsInUse |= top is not null;
        }

        if (saved > 0)
        {
            top?.Sync(codec);
        }
    }

    private readonly ExceedanceRecord ToExceedance(double value, double threshold) =>
        new()
        {
            Key = Series.Key,
            Time = Series.Time,
            Index = Series.Index,
            Tail = tail.Tail,
            Value = tail.Sign * value,
            Threshold = tail.Sign * threshold,
        };

    private readonly TopRecord ToTop(TailSample sample)
    {
        var sign = tail.Sign;
        return new()
        {
            Key = Series.Key,
            Time = Series.Time,
            Index = Series.Index,
            Tail = tail.Tail,
            Values = [.. sample.Values.Select((kept, rank) => new TimedValue(sample.TimeOf(rank), sign * kept))],
        };
    }
}
