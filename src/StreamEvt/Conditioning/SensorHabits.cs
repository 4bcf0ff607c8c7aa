using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>What repeated values say of an instrument: its resolution, whether it is stuck, and whether it saturates.</summary>
internal struct SensorHabits() : ISyncable
{
    // Counted in changes of value, so that a stuck sensor forgets nothing.
    private const int ReviewEvery = 32;
    private const int Epoch = 4096;
    private const int ChangesOfALiveSeries = 40;

    // A step that goes this many times into the mean step is too fine to matter.
    private const double FinestStep = 64;

    private const int LongRun = 16;
    private const int TiesThatSaturate = 5;
    private const int MostVotes = 128;

    private double last = double.NaN;
    private long changes;

    private double steps;
    private double meanStep;
    private double leastStep = double.MaxValue;
    private double earlierLeastStep = double.MaxValue;

    private long run;
    private long repeats;
    private double meanRun;
    private long lastRepeatAt = -Epoch;

    private double peak = double.NegativeInfinity;
    private long peakTies;
    private long peakAt;

    // Boyer and Moore's vote for the value that most readings have, such as no rain.
    private double usual;
    private long votes;

    /// <summary>The step to which values are rounded, or 0 where it is too fine to matter.</summary>
    public double Resolution;

    public readonly bool HasVaried => changes >= ChangesOfALiveSeries;

    /// <summary>Whether the present value has repeated for far longer than the usual run of repeats.</summary>
    public readonly bool IsStuck => run > LongRun && run > LongRun + 10 * meanRun && HasVaried;

    /// <summary>Whether the series has yet to come alive, and is repeating itself.</summary>
    public readonly bool IsDormant => run > LongRun && !HasVaried;

    /// <summary>Whether the largest value keeps coming back, although the scale is fine.</summary>
    public readonly bool IsSaturated => peakTies >= TiesThatSaturate && Resolution < meanStep / 8;

    /// <summary>
    /// Whether the next few reviews may find a resolution. That takes a recent repeat, and no step far below the mean,
    /// which sinks only slowly.
    /// </summary>
    private readonly bool MayBeRounded
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => changes - lastRepeatAt < Epoch / 8 && (IsYoung || leastStep > meanStep / (1.6 * FinestStep));
    }

    private readonly bool IsYoung => changes <= 4 * ReviewEvery;

    /// <summary>How many changes, up to four reviews' worth, can come before a review may find a resolution or forget the peak.</summary>
    public readonly long SureChanges =>
        MayBeRounded
            ? ReviewEvery - 1 - changes % ReviewEvery
            : Math.Clamp(peakAt + Epoch - changes, 0, 4 * ReviewEvery);

    public readonly double Last => last;

    /// <summary>The largest of the recent values.</summary>
    public readonly double Peak => peak;

    /// <summary>Learns a value, and says whether it repeats the last one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Learn(double value)
    {
        if (value == last)
        {
            LearnRepeat();
            return true;
        }

        if (value >= peak)
        {
            LearnPeak(value);
        }

        LearnChange(value);
        return false;
    }

    /// <summary>Whether <see cref="LearnChange"/> is all that a value needs, and will find no resolution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsOnlyAChange(double value) =>
        value < peak && value != last && !(((changes + 1) & (ReviewEvery - 1)) == 0 && MayBeRounded);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LearnChange(double value)
    {
        var step = Math.Abs(value - last);
        leastStep = double.MinNative(leastStep, step);
        steps += double.MinNative(step, 8 * meanStep);
        last = value;
        CountChanges(1);
    }

    /// <summary>The batch twin of <see cref="LearnChange"/>.</summary>
    [MethodImpl(HotPath.Options)]
    public void LearnChanges(ReadOnlySpan<double> values)
    {
        while (!values.IsEmpty)
        {
            var count = Math.Min(values.Length, ReviewEvery - (int)(changes % ReviewEvery));
            var before = last;
            var least = leastStep;
            var sum = steps;
            var most = 8 * meanStep;
            foreach (var value in values[..count])
            {
                var step = Math.Abs(value - before);
                least = double.MinNative(least, step);
                sum += double.MinNative(step, most);
                before = value;
            }

            last = before;
            leastStep = least;
            steps = sum;
            CountChanges(count);
            values = values[count..];
        }
    }

    /// <summary>
    /// Spreads a rounded value over its step, which gives a model the smooth law that it assumes. A value that most
    /// readings have stays one point, at the top of its step, so that a threshold can rest on it.
    /// </summary>
    public double Smooth(double value, long position)
    {
        if (votes == 0)
        {
            usual = value;
        }

        votes = value == usual ? Math.Min(votes + 1, MostVotes) : votes - 1;
        var isMostReadings = value == usual && votes > MostVotes / 8;
        return value + Resolution * (isMostReadings ? 0.5 : SeededRandom.UniformAt(position) - 0.5);
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref usual);
        codec.Sync(ref votes);
        codec.Sync(ref last);
        codec.Sync(ref steps);
        codec.Sync(ref meanStep);
        codec.Sync(ref meanRun);
        codec.Sync(ref peak);
        codec.Sync(ref leastStep);
        codec.Sync(ref earlierLeastStep);
        codec.Sync(ref Resolution);
        codec.Sync(ref changes);
        codec.Sync(ref run);
        codec.Sync(ref repeats);
        codec.Sync(ref lastRepeatAt);
        codec.Sync(ref peakTies);
        codec.Sync(ref peakAt);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountChanges(int count)
    {
        run = 0;
        changes += count;
        if ((changes & (ReviewEvery - 1)) == 0)
        {
            Review();
        }
    }

    private void LearnRepeat()
    {
        run++;
        lastRepeatAt = changes;
        if (!IsStuck)
        {
            repeats++;
        }
    }

    private void LearnPeak(double value)
    {
        peakTies = value == peak ? peakTies + 1 : 1;
        peak = value;
        peakAt = changes;

        // The first value is always a peak. It has no step, so it is given one too large to be the least.
        if (changes == 0)
        {
            last = double.MaxValue;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Review()
    {
        var least = Math.Min(leastStep, earlierLeastStep);

        // Steps are clipped against glitches, so their mean starts at the least step and climbs.
        meanStep = Math.Max(least, IsYoung ? steps / ReviewEvery : 0.9 * meanStep + 0.1 * steps / ReviewEvery);
        meanRun += (changes == ReviewEvery ? 1 : 0.1) * ((double)repeats / ReviewEvery - meanRun);
        steps = 0;
        repeats = 0;

        var repeatedLately = changes - lastRepeatAt < Epoch / 8;
        var isCoarse = least > meanStep / FinestStep;
        Resolution = repeatedLately && isCoarse ? least : 0;
        ForgetOldExtremes();
    }

    private void ForgetOldExtremes()
    {
        if (changes % Epoch == 0)
        {
            earlierLeastStep = leastStep;
            leastStep = double.MaxValue;
        }

        if (changes - peakAt > Epoch)
        {
            peak = last;
            peakTies = 1;
            peakAt = changes;
        }
    }
}
