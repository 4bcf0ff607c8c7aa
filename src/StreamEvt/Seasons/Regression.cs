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

    public void EndBatches(Terms terms, bool isOfSpread)
    {
        used = false;
        for (var term = 0; term < effects.Length; term++)
        {
            if ((terms.Ended & (1 << term)) != 0)
            {
                var pace = terms.Plan.Paces[term];
                effects[term]
                    .EndBatch(
                        scored,
                        squares / scored,
                        pace.LeastBatches,
                        isOfSpread ? pace.SpreadMemory : pace.MeanMemory
                    );
            }

            used |= effects[term].IsUsed;
        }
    }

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
