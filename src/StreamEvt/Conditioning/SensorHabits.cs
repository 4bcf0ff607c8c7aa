using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>What repeated values say of an instrument: its resolution, whether it is stuck, and whether it saturates.</summary>
internal struct SensorHabits() : ISyncable
{
    // Counted in changes of value, so that a stuck sensor forgets nothing.
    private const int ReviewEvery = 32;
    private const int Epoch = 4096;
    private const int TiesThatSaturate = 5;
    private const int MostVotes = 128;

    private double last = double.NaN,
        steps,
        meanStep,
        meanRun,
        peak = double.NegativeInfinity;
    private double leastStep = double.MaxValue,
        earlierLeastStep = double.MaxValue;
    private long changes,
        run,
        repeats,
        lastRepeatAt = -Epoch,
        peakTies,
        peakAt;

    // Boyer and Moore's vote for the value that most readings have, such as no rain.
    private double usual;
    private long votes;

    /// <summary>The step to which values are rounded, or 0 where it is too fine to matter.</summary>
    public double Resolution;

    public readonly bool HasVaried => changes >= 40;

    /// <summary>How long the present value has repeated, against the usual run of repeats.</summary>
    public readonly bool IsStuck => run > 16 && run > 16 + 10 * meanRun && HasVaried;

    /// <summary>Whether the series has yet to come alive, and is repeating itself.</summary>
    public readonly bool IsDormant => run > 16 && !HasVaried;

    /// <summary>Whether the largest value keeps coming back, although the scale is fine.</summary>
    public readonly bool IsSaturated => peakTies >= TiesThatSaturate && Resolution < meanStep / 8;

    /// <summary>The largest of the recent values.</summary>
    public readonly double Peak => peak;

    /// <summary>Learns a value, and says whether it repeats the last one.</summary>
    public bool Learn(double value)
    {
        if (value == last)
        {
            run++;
            lastRepeatAt = changes;
            if (!IsStuck)
            {
                repeats++;
            }

            return true;
        }

        if (value >= peak)
        {
            NotePeak(value);
        }

        if (changes == 0)
        {
            last = double.MaxValue;
        }

        LearnChange(value);
        return false;
    }

    /// <summary>Whether <see cref="LearnChange"/> is all that a value needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsPlain(double value) => value != last && value < peak && Resolution == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LearnChange(double value)
    {
        var step = Math.Abs(value - last);
        leastStep = double.MinNative(leastStep, step);
        steps += double.MinNative(step, 8 * meanStep);
        (last, run) = (value, 0);
        if ((++changes & (ReviewEvery - 1)) == 0)
        {
            Review();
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
        return value
            + Resolution * (value == usual && votes > MostVotes / 8 ? 0.5 : SeededRandom.UniformAt(position) - 0.5);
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

    private void NotePeak(double value) =>
        (peakTies, peak, peakAt) = (value == peak ? peakTies + 1 : 1, value, changes);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Review()
    {
        var least = Math.Min(leastStep, earlierLeastStep);

        // Steps are clipped against glitches, so their mean starts at the least step and climbs.
        meanStep = Math.Max(
            least,
            changes <= 4 * ReviewEvery ? steps / ReviewEvery : 0.9 * meanStep + 0.1 * steps / ReviewEvery
        );
        meanRun += (changes == ReviewEvery ? 1 : 0.1) * ((double)repeats / ReviewEvery - meanRun);
        Resolution = changes - lastRepeatAt < Epoch / 8 && least > meanStep / 64 ? least : 0;
        (steps, repeats) = (0, 0);
        if (changes % Epoch == 0)
        {
            (earlierLeastStep, leastStep) = (leastStep, double.MaxValue);
        }

        if (changes - peakAt > Epoch)
        {
            (peak, peakTies, peakAt) = (last, 1, changes);
        }
    }
}
