using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>A sum of the effects of some terms, learnt from scores that say which way it was off.</summary>
/// <param name="terms">The series' terms.</param>
/// <param name="count">How many of the first terms it has.</param>
/// <param name="number">Its place among their <see cref="Gradients"/>.</param>
internal struct Regression(Terms terms, int count, int number) : ISyncable
{
    private const long Stale = -1;

    private readonly Coefficients[] effects = new Coefficients[count];
    private readonly Scores[] scores = terms.Gradients.Scores;
    private bool used;

    // The sum of the effects, and the features' version at which it was taken.
    private double latest;
    private long latestVersion = Stale;

    /// <summary>Whether any effect is believed.</summary>
    public readonly bool IsUsed => used;

    public readonly bool Uses(int term) => term < effects.Length && effects[term].IsUsed;

    /// <summary>The sum at the reading in hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Now()
    {
        if (latestVersion != terms.Version)
        {
            latestVersion = terms.Version;
            latest = At(terms.Features);
        }

        return latest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double At(ReadOnlySpan<Vector256<float>> features)
    {
        var sum = Vector256<float>.Zero;
        var own = effects;
        for (var term = 0; term < own.Length; term++)
        {
            sum = Vector256.MultiplyAddEstimate(own[term].Used, features[term], sum);
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Learn(double score) => scores[number].Add(score);

    /// <summary>Learns from the batches that have ended, and returns one bit for each term that they make clear.</summary>
    public readonly int EndBatches(bool isOfSpread)
    {
        var clear = 0;
        var all = scores[number];
        for (var term = 0; term < effects.Length; term++)
        {
            if ((terms.Ended & (1 << term)) != 0)
            {
                var pace = terms.Plan.Paces[term];
                var memory = isOfSpread ? pace.SpreadMemory : pace.MeanMemory;
                ref var gradient = ref terms.Gradients.Of(number, term);
                effects[term].EndBatch(gradient, all.Count, all.Squares / all.Count, memory);
                gradient = default;
                clear |= effects[term].IsClear(pace.LeastBatches) ? 1 << term : 0;
            }
        }

        return clear;
    }

    /// <summary>Brings up to date the effects of the terms that have ever been <paramref name="found"/>.</summary>
    public void Believe(int found)
    {
        latestVersion = Stale;
        used = false;
        for (var term = 0; term < effects.Length; term++)
        {
            if ((terms.Ended & found & (1 << term)) != 0)
            {
                effects[term].Believe(terms.Plan.Paces[term].LeastBatches);
            }

            used |= effects[term].IsUsed;
        }
    }

    /// <summary>The amplitude of a term's effect.</summary>
    public readonly double Size(int term) => Math.Sqrt(Vector256.Dot(effects[term].Used, effects[term].Used));

    public readonly void Forget(int term) => effects[term].Forget();

    public void Sync(StateCodec codec)
    {
        for (var term = 0; term < effects.Length; term++)
        {
            effects[term].Sync(codec);
            codec.Sync(ref terms.Gradients.Of(number, term));
        }

        latestVersion = Stale;
        scores[number].Sync(codec);
        codec.Sync(ref used);
    }
}
