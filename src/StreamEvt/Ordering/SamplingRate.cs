using System.Runtime.CompilerServices;

namespace StreamEvt.Ordering;

/// <summary>The mean time between readings. Nights and weekends count in full, and an outage only up to a limit.</summary>
internal struct SamplingRate() : ISyncable
{
    private const int Stretch = 20;
    private const int StretchesRemembered = 100;
    private const double LongestStretch = 200;

    private long started;
    private long left;
    private long stretches;

    /// <summary>In ticks; NaN while unknown.</summary>
    public double Interval = double.NaN;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(long ticks)
    {
        left--;
        if (left <= 0)
        {
            EndStretch(ticks);
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref started);
        codec.Sync(ref left);
        codec.Sync(ref stretches);
        codec.Sync(ref Interval);
    }

    private void EndStretch(long ticks)
    {
        if (started != Clock.None && ticks >= started)
        {
            LearnInterval((double)(ticks - started) / Stretch);
        }

        started = ticks;
        left = Stretch;
    }

    private void LearnInterval(double latest)
    {
        stretches = Math.Min(stretches + 1, StretchesRemembered);
        if (Interval > 0)
        {
            Interval += (Math.Min(latest, LongestStretch * Interval) - Interval) / stretches;
        }
        else if (latest > 0)
        {
            Interval = latest / stretches;
        }
    }
}
