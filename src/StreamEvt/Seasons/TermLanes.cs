using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>Sums over the eight lanes of each term. The default settings have four terms, and for those the loops are written out.</summary>
internal static class TermLanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Vector256<float>[] sums, Vector256<float>[] features, double factor)
    {
        var lanes = Vector256.Create((float)factor);
        if (sums.Length == 4 && features.Length == 4)
        {
            sums[0] = Vector256.MultiplyAddEstimate(features[0], lanes, sums[0]);
            sums[1] = Vector256.MultiplyAddEstimate(features[1], lanes, sums[1]);
            sums[2] = Vector256.MultiplyAddEstimate(features[2], lanes, sums[2]);
            sums[3] = Vector256.MultiplyAddEstimate(features[3], lanes, sums[3]);
            return;
        }

        for (var term = 0; term < sums.Length; term++)
        {
            sums[term] = Vector256.MultiplyAddEstimate(features[term], lanes, sums[term]);
        }
    }
}
