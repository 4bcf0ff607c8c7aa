using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamEvt.Conditioning;

namespace StreamEvt.Seasons;

/// <summary>How the mean of some values depends on the terms. It needs to know nothing of their origin or unit.</summary>
internal struct SeasonalMean(int terms) : ISyncable
{
    private const int StartingValues = 20;
    private const double LeastWeight = 1.0 / 2000;
    private const double HurriedWeight = 1.0 / 100;
    private const double ClipInDeviations = 4;

    // In units. Beyond it the features have been told apart by too little.
    private const double LargestEffect = 8;

    private Regression regression = new(terms);
    private FirstValues first = new(StartingValues);
    private double weight = 1.0 / StartingValues;
    private double centre;
    private int found;

    // The mean distance from the centre, and from the seasonal mean.
    private double unit;
    private double deviation;

    public readonly bool IsUsed => regression.IsUsed;

    public readonly bool IsReady => unit > 0;

    /// <summary>One bit for each term that has ever been clear.</summary>
    public readonly int Found => found;

    public readonly double Centre => centre;

    public readonly double Deviation => deviation;

    /// <summary>The share of the mean deviation that the terms take away.</summary>
    public readonly double Explained => 1 - deviation / unit;

    public readonly bool Uses(int term) => regression.Uses(term);

    /// <summary>How far above the centre values are expected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double At(ReadOnlySpan<Vector256<float>> features) =>
        IsUsed ? unit * Precise.Clip(regression.At(features), LargestEffect) : 0;

    /// <summary>Learns a value for which <see cref="At"/> gave <paramref name="effect"/>, with so many times the usual spread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(Vector256<float>[] features, double value, double effect, double factor)
    {
        if (!IsReady)
        {
            WarmUp(value);
            return;
        }

        var step = weight;
        var residual = Precise.Clip(value - centre - effect, ClipInDeviations * factor * deviation);
        regression.Learn(features, residual / unit);
        centre = double.MultiplyAddEstimate(step, residual, centre);
        Moving.Mean(ref unit, Math.Abs(effect + residual), step);
        Moving.Mean(ref deviation, Math.Abs(residual), step);
        if (step > LeastWeight)
        {
            weight = step / (1 + step);
        }
    }

    /// <summary>Learns from the batches that have ended. <paramref name="clear"/> has the terms that others have just found.</summary>
    public void EndBatches(Terms terms, int clear = 0)
    {
        found |= clear | regression.EndBatches(terms, isOfSpread: false);
        found = terms.Plan.WithDependants(found);
        if (found != 0)
        {
            regression.Believe(terms, found);
        }
    }

    /// <summary>Whether a term's amplitude is at least half the mean deviation.</summary>
    public readonly bool IsStrong(int term) => regression.Size(term) > 0.5;

    /// <summary>Learns the deviations quickly for a while, since a new effect has changed them.</summary>
    public void Hurry() => weight = Math.Max(weight, HurriedWeight);

    public void Sync(StateCodec codec)
    {
        regression.Sync(codec);
        codec.Sync(ref found);
        codec.Sync(ref weight);
        codec.Sync(ref centre);
        codec.Sync(ref unit);
        codec.Sync(ref deviation);
        first.Sync(codec, isTaken: IsReady);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WarmUp(double value)
    {
        if (first.IsLast(value) || !first.Add(value))
        {
            return;
        }

        centre = first.Median();
        unit = first.TakeDeviation(centre);
        deviation = unit;
    }
}
