using StreamEvt.Windows;

namespace StreamEvt.Transforms;

/// <summary>
/// Block maxima with their true places. When each reading is a maximum already and has a time, missing blocks show as
/// steps longer than the usual one, which is the lower quartile of the last steps.
/// </summary>
internal sealed class BlockSequence(Extent length, int yearStart) : ISyncable
{
    private const int StepsKept = 16;

    private readonly BlockMaxima blocks = new(length) { YearStart = yearStart };
    private readonly List<double> steps = [];
    private long place;
    private long lastTicks;

    /// <summary>The start of the calendar block that is being filled; null if there is none.</summary>
    public long? OpenSince => length.Count is null ? blocks.OpenSince : null;

    /// <summary>The start of the calendar block after the open one, if a reading at this time would lie beyond that.</summary>
    public long? StartAfterOpen(long ticks) => OpenSince is null || blocks.OpenUntil > ticks ? null : blocks.OpenUntil;

    public Block? Add(in Reading reading)
    {
        if (blocks.Add(reading) is not { } block)
        {
            return null;
        }

        var isTimedMaximum = length.Count == 1 && reading.Ticks != Clock.None;
        if (!isTimedMaximum)
        {
            return block;
        }

        var step = lastTicks == Clock.None ? 0.0 : reading.Ticks - lastTicks;
        lastTicks = reading.Ticks;
        place += step > 0 ? BlocksIn(step) : 1;
        return block with { Index = place };
    }

    /// <summary>Drops the open block, whose time was wild, so that earlier ones can follow.</summary>
    public void Restart() => blocks.Restart();

    public Block? Flush() => blocks.Flush();

    public void Sync(StateCodec codec)
    {
        blocks.Sync(codec);
        codec.Sync(steps);
        codec.Sync(ref place);
        codec.Sync(ref lastTicks);
    }

    private long BlocksIn(double step)
    {
        if (steps.Count == StepsKept)
        {
            steps.RemoveAt(0);
        }

        steps.Add(step);
        Span<double> scratch = stackalloc double[steps.Count];
        steps.CopyTo(scratch);
        var usual = Order.Largest(scratch, steps.Count * 3 / 4);
        return Math.Max(1, (long)Math.Round(step / usual));
    }
}
