using System.Runtime.CompilerServices;
using StreamEvt.Ordering;

namespace StreamEvt;

/// <summary>What the stages of one series' monitor share: its name, its settings, and where it stands.</summary>
internal sealed class SeriesContext(string key, MonitorOptions options) : ISyncable
{
    private SamplingRate rate = new();
    private long ticks;
    private long index;
    private long repeat;

    public string Key => key;

    public MonitorOptions Options => options;

    /// <summary>The time of the value in hand.</summary>
    public long Ticks => ticks;

    /// <summary>Its number, from 1.</summary>
    public long Index => index;

    /// <summary>How many earlier values had the same time.</summary>
    public long Repeat => repeat;

    public DateTimeOffset? Time => Clock.ToTime(ticks);

    /// <summary>The mean ticks between values; NaN while unknown.</summary>
    public double Interval => rate.Interval;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(long next)
    {
        repeat = next == ticks ? repeat + 1 : 0;
        ticks = next;
        index++;
        rate.Learn(next);
    }

    public bool Emits(Emit kind) => (options.Emit & kind) != 0;

    public Notice Notice(NoticeKind kind, string message) =>
        new()
        {
            Key = key,
            Time = Time,
            Index = index,
            Kind = kind,
            Message = message,
        };

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref ticks);
        codec.Sync(ref index);
        codec.Sync(ref repeat);
        rate.Sync(codec);
    }
}
