using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>
/// How the mean and the spread of conditioned values depend on the season and the covariates. The spread is learnt
/// from the tail alone: it moves until the top 2% of values are as common in every season.
/// </summary>
internal sealed class SeasonalLaw(Terms terms, Tail tail) : ISyncable
{
    private const double LargestLogFactor = 2;

    private SeasonalMean mean = new(terms, terms.Features.Length, terms.Gradients.NumberOf(tail, Gradients.OfMean));
    private Regression logSpread = new(
        terms,
        terms.Features.Length,
        terms.Gradients.NumberOf(tail, Gradients.OfSpread)
    );
    private TailShare share = new();

    // For the reading in hand.
    private double effect;
    private double logFactor;
    private double factor = 1;

    public ref Moments Moments => ref mean.Moments;

    public ref TailShare Share => ref share;

    public bool Uses(int term) => mean.Uses(term) || logSpread.Uses(term);

    /// <summary>Whether any term has an effect.</summary>
    public bool IsUsed { get; private set; }

    /// <summary>Moves on to the terms' reading in hand, if <see cref="IsUsed"/>.</summary>
    [MethodImpl(HotPath.Options)]
    public Adjustment Expect()
    {
        effect = mean.Now();
        if (logSpread.IsUsed && logSpread.Now() is var log && log != logFactor)
        {
            logFactor = log;
            factor = ToFactor(log);
        }

        return Adjustment.Of(mean.Moments, effect, factor);
    }

    public Adjustment At(ReadOnlySpan<Vector256<float>> features) =>
        IsUsed
            ? Adjustment.Of(mean.Moments, mean.Moments.Unit * ShapeAt(features), FactorAt(features))
            : Adjustment.None;

    /// <inheritdoc cref="SeasonalMean.ShapeAt"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ShapeAt(ReadOnlySpan<Vector256<float>> features) => mean.ShapeAt(features);

    /// <summary>How many times the usual spread is expected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FactorAt(ReadOnlySpan<Vector256<float>> features) =>
        logSpread.IsUsed ? ToFactor(logSpread.At(features)) : 1;

    /// <summary>Learns the reading in hand, as the conditioner leaves it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value)
    {
        if (mean.Moments.IsReady)
        {
            logSpread.Learn(share.Learn(mean.Moments, value, effect, factor));
        }

        mean.Learn(value, effect, factor);
    }

    /// <summary>Learns from the batches that ended before the reading in hand.</summary>
    public void EndBatches()
    {
        // A cycle that is clear in the mean or in the spread is looked for in both.
        var foundBefore = mean.Found;
        mean.EndBatches(logSpread.EndBatches(isOfSpread: true));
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

        logSpread.Believe(mean.Found);
        FollowEffects();
    }

    public void Sync(StateCodec codec)
    {
        mean.Sync(codec);
        logSpread.Sync(codec);
        share.Sync(codec);
        if (codec.IsLoading)
        {
            FollowEffects();
        }
    }

    private void FollowEffects()
    {
        IsUsed = mean.IsUsed || logSpread.IsUsed;
        effect = 0;
        logFactor = 0;
        factor = 1;
    }

    private static double ToFactor(double log) => Math.Exp(Precise.Clip(log, LargestLogFactor));
}
