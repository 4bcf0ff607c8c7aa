using System.Runtime.CompilerServices;

namespace StreamEvt.Ordering;

/// <summary>The mean time between readings. Nights and weekends count in full, and an outage only up to a limit.
/// When one regular pace gives way to another, it starts again from the new one.</summary>
internal struct SamplingRate() : ISyncable
{
    private const int Stretch = 20;
    private const int StretchesRemembered = 100;
    private const double LongestStretch = 200;

    // Steps are regular when none is this many times their mean, and two paces differ when one is this many times the other.
    private const double RegularRatio = 2.5;
    private const double PaceRatio = 1.6;

    private long longestStep;
    private double pace = double.NaN;
    private double newPace = double.NaN;
    private long started;
    private long left;
    private long stretches;

    /// <summary>In ticks; NaN while unknown.</summary>
    public double Interval = double.NaN;

    /// <summary>Whether the next time ends a stretch.</summary>
    public readonly bool IsDue => left <= 1;

    /// <summary>Learns a time that lies one <paramref name="step"/> after the last, and says whether the pace has changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Learn(long ticks, long step)
    {
        LearnEarly(step);
        return left <= 0 && EndStretch(ticks);
    }

    /// <summary>All that a step needs unless it <see cref="IsDue"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LearnEarly(long step)
    {
        longestStep = Math.Max(longestStep, step);
        left--;
    }

    /// <summary>Whether the last stretch and this one, up to a time, have kept to a step, so that more of it brings no new pace.</summary>
    public readonly bool KeepsTo(long step, long ticks) =>
        pace == step && longestStep <= step && ticks - started == (Stretch - left) * step;

    /// <summary>Learns more steps that it <see cref="KeepsTo"/>, which end at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LearnRun(long ticks, long step, long steps)
    {
        while (steps >= left)
        {
            steps -= left;
            longestStep = step;
            EndStretch(ticks - steps * step);
        }

        longestStep = steps > 0 ? step : longestStep;
        left -= steps;
    }

    /// <summary>Drops the stretch in hand, and takes an earlier interval if that was known.</summary>
    public void Restart(double interval)
    {
        started = Clock.None;
        left = 0;
        Interval = interval > 0 ? interval : Interval;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref started);
        codec.Sync(ref left);
        codec.Sync(ref stretches);
        codec.Sync(ref Interval);
        if (codec.Version > 1)
        {
            codec.Sync(ref longestStep);
            codec.Sync(ref pace);
            codec.Sync(ref newPace);
        }
    }

    private static bool Differ(double one, double other) => one > PaceRatio * other || other > PaceRatio * one;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool EndStretch(long ticks)
    {
        var changed = false;
        if (started != Clock.None && ticks >= started)
        {
            var latest = (double)(ticks - started) / Stretch;
            changed = FollowPace(latest);
            LearnInterval(latest);
        }

        started = ticks;
        left = Stretch;
        longestStep = 0;
        return changed;
    }

    /// <summary>Two regular stretches in a row make a new pace.</summary>
    private bool FollowPace(double latest)
    {
        var isRegular = longestStep < RegularRatio * latest;
        var isNew = isRegular && Differ(latest, pace);
        var changed = isNew && newPace > 0 && !Differ(latest, newPace);
        newPace = isNew && !changed ? latest : double.NaN;
        pace = changed || (isRegular && !isNew) ? latest : pace;
        if (changed)
        {
            Interval = latest;
            stretches = 1;
        }

        return changed;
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
