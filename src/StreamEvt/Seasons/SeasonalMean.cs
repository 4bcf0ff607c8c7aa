using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamEvt.Conditioning;

namespace StreamEvt.Seasons;

/// <summary>How the mean of some values depends on the terms. It needs to know nothing of their origin or unit.</summary>
/// <inheritdoc cref="Regression" path="/param"/>
internal struct SeasonalMean(Terms terms, int count, int number) : ISyncable
{
    private const int StartingValues = 20;
    private const double HurriedWeight = 1.0 / 100;

    // In units. Beyond it the features have been told apart by too little.
    private const double LargestEffect = 8;

    private Regression regression = new(terms, count, number);
    private FirstValues first = new(StartingValues);
    private int found;

    public Moments Moments = new(1.0 / StartingValues);

    public readonly bool IsUsed => regression.IsUsed;

    /// <summary>One bit for each term that has ever been clear.</summary>
    public readonly int Found => found;

    public readonly bool Uses(int term) => regression.Uses(term);

    /// <summary>How many units above the centre values are expected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double ShapeAt(ReadOnlySpan<Vector256<float>> features) =>
        IsUsed ? Precise.Clip(regression.At(features), LargestEffect) : 0;

    /// <summary>How far above the centre the reading in hand is expected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Now() => IsUsed ? Moments.Unit * Precise.Clip(regression.Now(), LargestEffect) : 0;

    /// <summary>Learns a value for which <see cref="Now"/> gave <paramref name="effect"/>, with so many times the usual spread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value, double effect, double factor)
    {
        if (Moments.IsReady)
        {
            regression.Learn(Moments.Learn(value, effect, factor));
        }
        else
        {
            WarmUp(value);
        }
    }

    /// <summary>Learns from the batches that have ended. <paramref name="clear"/> has the terms that others have just found.</summary>
    public void EndBatches(int clear = 0)
    {
        found |= clear | regression.EndBatches(isOfSpread: false);
        found = terms.Plan.WithDependants(found);
        if (found != 0)
        {
            regression.Believe(found);
        }
    }

    /// <summary>Whether a term's amplitude is at least half the mean deviation.</summary>
    public readonly bool IsStrong(int term) => regression.Size(term) > 0.5;

    /// <summary>Learns the deviations quickly for a while, since a new effect has changed them.</summary>
    public void Hurry() => Moments.Weight = Math.Max(Moments.Weight, HurriedWeight);

    public void Sync(StateCodec codec)
    {
        regression.Sync(codec);
        codec.Sync(ref found);
        Moments.Sync(codec);
        first.Sync(codec, isTaken: Moments.IsReady);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WarmUp(double value)
    {
        if (first.IsLast(value) || !first.Add(value))
        {
            return;
        }

        Moments.Centre = first.Median();
        Moments.Unit = first.TakeDeviation(Moments.Centre);
        Moments.Deviation = Moments.Unit;
    }
}
