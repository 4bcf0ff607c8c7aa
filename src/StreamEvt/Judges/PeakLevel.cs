using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>The level that cluster peaks pass at a given rate, from a long memory that fades by halving.</summary>
internal struct PeakLevel(int capacity) : ISyncable
{
    // Deeper in the sample than this, a peak itself is the level: it needs no model, and no wild peak can move it.
    private const double LeastPlainRank = 4;
    private const double MostRankDrift = 0.25;

    private LargestPeaks peaks = new(capacity);
    private double readings;
    private long halvings;

    // When the level was last set, and whether a peak has entered since.
    private double readingsThen;
    private double rankThen;
    private bool hasNewPeak;

    /// <summary>Infinite while unknown.</summary>
    public double Value = double.PositiveInfinity;

    public void Pass(long more) => readings += more;

    public void Learn(double peak) => hasNewPeak |= peaks.Add(peak);

    /// <summary>Brings the level up to date, for a rate per reading, if it is due. Says whether it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Refresh(double rate)
    {
        var rank = readings * rate;
        var isDue =
            rank >= LeastPlainRank
                ? hasNewPeak || Math.Abs(rank - rankThen) > MostRankDrift
                : readings > readingsThen * (hasNewPeak ? 1.05 : 1.2);
        if (isDue)
        {
            Set(rate);
        }

        return isDue;
    }

    /// <summary>The level of any rate; infinite while unknown.</summary>
    public readonly double At(double rate)
    {
        var ranked = peaks.Descending;
        var rank = readings * rate;
        if (ranked.Length < PeakTail.LeastPeaks || double.IsNaN(rank))
        {
            return double.PositiveInfinity;
        }

        if (rank < LeastPlainRank)
        {
            var fitted = PeakTail.Fit(ranked)?.ValueAt(rank) ?? double.PositiveInfinity;
            return Math.Max(fitted, ranked[(int)LeastPlainRank - 1]);
        }

        // Peaks cannot come more often than they do, so the level never sinks below the middle one.
        var place = Math.Min(rank, (ranked.Length + 1) / 2.0) - 1;
        var above = (int)place;
        return ranked[above] + (place - above) * (ranked[above + 1] - ranked[above]);
    }

    /// <summary>Whether peaks have passed a value less often than a rate per reading, or only a few times.</summary>
    public readonly bool IsRarerThan(double value, double rate) =>
        peaks.CountAbove(value) < Math.Max(readings * rate, LeastPlainRank);

    public void Sync(StateCodec codec)
    {
        peaks.Sync(codec);
        codec.Sync(ref readings);
        codec.Sync(ref halvings);
        codec.Sync(ref readingsThen);
        codec.Sync(ref rankThen);
        codec.Sync(ref hasNewPeak);
        codec.Sync(ref Value);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Set(double rate)
    {
        if (readings * rate > capacity / 2.0 && peaks.IsFull)
        {
            Halve();
        }

        Value = At(rate);
        readingsThen = readings;
        rankThen = readings * rate;
        hasNewPeak = false;
    }

    /// <summary>Odd and even ranks take turns, so that the level drifts neither up nor down.</summary>
    private void Halve()
    {
        peaks.Halve(keepsLargest: halvings % 2 == 1);
        readings /= 2;
        halvings++;
    }
}
