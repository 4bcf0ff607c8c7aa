using System.Runtime.CompilerServices;

namespace StreamEvt.Numerics;

/// <summary>The steps of running statistics, each in two or three instructions.</summary>
internal static class Moving
{
    /// <summary>Moves an exponential mean towards a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mean(ref double mean, double value, double weight) =>
        mean = double.MultiplyAddEstimate(weight, value - mean, mean);

    /// <summary>For values that are never NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Max(ref double highest, double value) => highest = double.MaxNative(value, highest);
}
