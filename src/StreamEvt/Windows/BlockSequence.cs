using System.Runtime.InteropServices;

namespace StreamEvt.Windows;

/// <summary>
/// Block maxima with their true places. When each reading is a maximum already and has a time, missing blocks show as
/// steps longer than the usual one, which is the lower quartile of the last steps.
/// </summary>
internal sealed class BlockSequence(Extent length)
{
    private const int StepsKept = 16;

    private readonly BlockMaxima blocks = new(length);
    private readonly List<double> steps = [];
    private long place,
        lastTicks;

    public Block? Add(in Reading reading)
    {
        if (blocks.Add(reading) is not { } block)
        {
            return null;
        }

        if (length.Count != 1 || reading.Ticks == Clock.None)
        {
            return block;
        }

        var step = lastTicks == Clock.None ? 0.0 : reading.Ticks - lastTicks;
        lastTicks = reading.Ticks;
        if (step <= 0)
        {
            return block with { Index = ++place };
        }

        if (steps.Count == StepsKept)
        {
            steps.RemoveAt(0);
        }

        steps.Add(step);
        Span<double> scratch = stackalloc double[steps.Count];
        CollectionsMarshal.AsSpan(steps).CopyTo(scratch);
        place += Math.Max(1, (long)Math.Round(step / Order.Largest(scratch, steps.Count * 3 / 4)));
        return block with { Index = place };
    }

    public Block? Flush() => blocks.Flush();

    public void Sync(StateCodec codec)
    {
        blocks.Sync(codec);
        codec.Sync(steps);
        codec.Sync(ref place);
        codec.Sync(ref lastTicks);
    }
}
