using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>A sum of the effects of some terms, learnt from scores that say which way it was off.</summary>
internal struct Regression(int terms) : ISyncable
{
    private readonly Coefficients[] effects = new Coefficients[terms];
    private long scored;
    private double squares;
    private bool used;

    /// <summary>Whether any effect is believed.</summary>
    public readonly bool IsUsed => used;

    public readonly bool Uses(int term) => term < effects.Length && effects[term].IsUsed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double At(ReadOnlySpan<Vector256<float>> features)
    {
        if (!used)
        {
            return 0;
        }

        var sum = Vector256<float>.Zero;
        for (var term = 0; term < effects.Length; term++)
        {
            sum += effects[term].Used * features[term];
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(ReadOnlySpan<Vector256<float>> features, double score)
    {
        scored++;
        squares += score * score;
        var lanes = Vector256.Create((float)score);
        for (var term = 0; term < effects.Length; term++)
        {
            effects[term].Gradient += lanes * features[term];
        }
    }

    /// <summary>Learns from the batches that have ended, and returns one bit for each term that they make clear.</summary>
    public readonly int EndBatches(Terms terms, bool isOfSpread)
    {
        var clear = 0;
        for (var term = 0; term < effects.Length; term++)
        {
            if ((terms.Ended & (1 << term)) != 0)
            {
                var pace = terms.Plan.Paces[term];
                effects[term].EndBatch(scored, squares / scored, isOfSpread ? pace.SpreadMemory : pace.MeanMemory);
                clear |= effects[term].IsClear(pace.LeastBatches) ? 1 << term : 0;
            }
        }

        return clear;
    }

    /// <summary>Brings up to date the effects of the terms that have ever been <paramref name="found"/>.</summary>
    public void Believe(Terms terms, int found)
    {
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
        foreach (ref var effect in effects.AsSpan())
        {
            effect.Sync(codec);
        }

        codec.Sync(ref scored);
        codec.Sync(ref squares);
        codec.Sync(ref used);
    }
}
