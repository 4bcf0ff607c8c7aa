using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>The lanes of the four default terms, which a loop can hold in registers.</summary>
internal readonly record struct UsualLanes(
    Vector256<float> Day,
    Vector256<float> Week,
    Vector256<float> Year,
    Vector256<float> Product
)
{
    public const int Terms = 4;

    /// <summary>Sees the lanes of each four terms as one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<UsualLanes> Of(Span<Vector256<float>> lanes) =>
        MemoryMarshal.Cast<Vector256<float>, UsualLanes>(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public UsualLanes Plus(in UsualLanes features, Vector256<float> score) =>
        new(
            Vector256.MultiplyAddEstimate(features.Day, score, Day),
            Vector256.MultiplyAddEstimate(features.Week, score, Week),
            Vector256.MultiplyAddEstimate(features.Year, score, Year),
            Vector256.MultiplyAddEstimate(features.Product, score, Product)
        );
}
