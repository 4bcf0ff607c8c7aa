using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>
/// How the mean and the spread of conditioned values depend on the season and the covariates. The spread is learnt
/// from the tail alone: it moves until the top 2% of values are as common in every season.
/// </summary>
internal sealed class SeasonalLaw(Terms terms) : ISyncable
{
    private const double TailShare = 0.02;

    // The share of values in the tail grows by about 3% when their spread grows by 1%.
    private const double Elasticity = 3;
    private const double LargestLogFactor = 2;
    private const double LeastShareLeft = 0.05;
    private const double ThresholdGain = 0.002;

    private SeasonalMean mean = new(terms.Features.Length);
    private Regression logSpread = new(terms.Features.Length);

    // Where the tail starts, in mean deviations.
    private double threshold = 2;

    // For the reading in hand.
    private double effect;
    private double factor = 1;

    public bool Uses(int term) => mean.Uses(term) || logSpread.Uses(term);

    /// <summary>Whether any term has an effect.</summary>
    public bool IsUsed { get; private set; }

    /// <summary>Moves on to the terms' reading in hand, if <see cref="IsUsed"/>.</summary>
    [MethodImpl(HotPath.Options)]
    public Adjustment Expect()
    {
        effect = mean.At(terms.Features);
        factor = FactorAt(terms.Features);
        return ToAdjustment(effect, factor);
    }

    public Adjustment At(ReadOnlySpan<Vector256<float>> features) =>
        IsUsed ? ToAdjustment(mean.At(features), FactorAt(features)) : Adjustment.None;

    /// <summary>Learns the reading in hand, as the conditioner leaves it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value)
    {
        var features = terms.Features;
        if (mean.IsReady)
        {
            var isInTail = value - mean.Centre - effect > threshold * mean.Deviation * factor;
            var score = isInTail ? (1 / TailShare - 1) / Elasticity : -1 / Elasticity;
            logSpread.Learn(features, score);
            threshold = double.ClampNative(threshold * (1 + ThresholdGain * score), 0.2, 20);
        }

        mean.Learn(features, value, effect, factor);
    }

    /// <summary>Learns from the batches that ended before the reading in hand.</summary>
    public void EndBatches()
    {
        // A cycle that is clear in the mean or in the spread is looked for in both.
        var foundBefore = mean.Found;
        mean.EndBatches(terms, logSpread.EndBatches(terms, isOfSpread: true));
        if (mean.Found == 0)
        {
            return;
        }

        for (var term = 0; term < terms.Features.Length; term++)
        {
            // Until a strong cycle is found, all of the tail lies at its crest, which says nothing of the spread.
            var isNew = (foundBefore & (1 << term)) == 0;
            if (isNew && mean.IsStrong(term) && terms.Plan.Paces[term].IsQuick)
            {
                logSpread.Forget(term);
                mean.Hurry();
            }
        }

        logSpread.Believe(terms, mean.Found);
        FollowEffects();
    }

    public void Sync(StateCodec codec)
    {
        mean.Sync(codec);
        logSpread.Sync(codec);
        codec.Sync(ref threshold);
        if (codec.IsLoading)
        {
            FollowEffects();
        }
    }

    private void FollowEffects()
    {
        IsUsed = mean.IsUsed || logSpread.IsUsed;
        effect = 0;
        factor = 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double FactorAt(ReadOnlySpan<Vector256<float>> features) =>
        logSpread.IsUsed ? Math.Exp(Precise.Clip(logSpread.At(features), LargestLogFactor)) : 1;

    /// <summary>
    /// The spread is stretched around the centre. What the terms leave of it is scaled back up, so that the tail model's
    /// sample still serves when a cycle has been found.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Adjustment ToAdjustment(double shift, double stretch)
    {
        var left = mean.IsReady ? double.ClampNative(1 - mean.Explained, LeastShareLeft, 1) : 1;
        return new(shift + mean.Centre * (1 - stretch * left), stretch * left);
    }
}
