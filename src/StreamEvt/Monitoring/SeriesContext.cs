using System.Runtime.CompilerServices;
using StreamEvt.Conditioning;

namespace StreamEvt;

/// <summary>What the parts of one series' monitor share: its name, its settings, and where it stands.</summary>
internal sealed class SeriesContext(string key, MonitorOptions options)
{
    public readonly string Key = key;
    public readonly MonitorOptions Options = options;

    /// <summary>The time and the number, from 1, of the value in hand.</summary>
    public long Ticks,
        Index;

    /// <summary>How many earlier readings had the same time.</summary>
    public long Repeat;
    public SamplingRate Rate = new();

    public DateTimeOffset? Time => Clock.ToTime(Ticks);

    /// <summary>The mean ticks between values; NaN while unknown.</summary>
    public double Interval => Rate.Interval;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(long ticks)
    {
        (Repeat, Ticks) = (ticks == Ticks ? Repeat + 1 : 0, ticks);
        Index++;
        Rate.Learn(ticks);
    }

    public bool Emits(Emit kind) => (Options.Emit & kind) != 0;

    public Notice Notice(NoticeKind kind, string message) =>
        new()
        {
            Key = Key,
            Time = Time,
            Index = Index,
            Kind = kind,
            Message = message,
        };

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Ticks);
        codec.Sync(ref Index);
        codec.Sync(ref Repeat);
        Rate.Sync(codec);
    }
}
