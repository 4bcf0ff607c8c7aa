using System.Runtime.CompilerServices;

namespace StreamEvt.Markets;

/// <summary>The time between readings while a market is open. It shrinks faster than it grows, and one long step does not move it.</summary>
internal struct BarLength : ISyncable
{
    private const double Growth = 1.02;
    private const double Shrinkage = 0.94;

    private double ticks;
    private bool wasLonger;

    /// <summary>Zero while unknown.</summary>
    public readonly long Ticks => (long)ticks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(long step)
    {
        if (step <= 0)
        {
            return;
        }

        var isLonger = step > ticks;
        if (ticks == 0)
        {
            ticks = step;
        }
        else if (step < ticks || (isLonger && wasLonger))
        {
            ticks = Math.Clamp(step, ticks * Shrinkage, ticks * Growth);
        }

        wasLonger = isLonger;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref ticks);
        codec.Sync(ref wasLonger);
    }
}
