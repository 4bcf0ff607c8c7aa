using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamEvt.Seasons;

/// <summary>The cosines and sines of the first four multiples of an angle, from a table.</summary>
internal static class Harmonics
{
    // Five minutes of a day.
    private const int Slots = 288;

    public static Vector256<float>[] AllFour { get; } = [.. Enumerable.Range(0, Slots + 1).Select(AtSlot)];

    /// <summary>The lanes of the other two are zero.</summary>
    public static Vector256<float>[] FirstTwo { get; } = [.. AllFour.Select(lanes => lanes.GetLower().ToVector256())];

    /// <summary>At an angle in turns.</summary>
    public static Vector256<float> At(double turns) => AllFour[SlotOf(turns)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SlotOf(double turns) =>
        double.ConvertToIntegerNative<int>((turns - Math.Floor(turns)) * Slots + 0.5);

    /// <summary>Four of <see cref="SlotOf"/> at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> SlotsOf(Vector256<double> turns) =>
        Avx.IsSupported
            ? Avx.ConvertToVector128Int32WithTruncation(
                (turns - Vector256.Floor(turns)) * Slots + Vector256.Create(0.5)
            )
            : Vector128.Create(SlotOf(turns[0]), SlotOf(turns[1]), SlotOf(turns[2]), SlotOf(turns[3]));

    /// <summary>The turns that are left until each slot ends, or the cycle does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> RestOfSlots(Vector256<double> turns)
    {
        var place = (turns - Vector256.Floor(turns)) * Slots;
        var half = Vector256.Create(0.5);
        var end = Vector256.MinNative(Vector256.Floor(place + half) + half, Vector256.Create((double)Slots));
        return (end - place) * (1.0 / Slots);
    }

    /// <summary>The first two harmonics of a short cycle, times the first of a long one. Each has a mean square of 1/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Product(Vector256<float> shorter, Vector256<float> longer) =>
        Vector256.Shuffle(shorter, Vector256.Create(0, 1, 2, 3, 0, 1, 2, 3))
        * Vector256.Shuffle(longer, Vector256.Create(0, 0, 0, 0, 1, 1, 1, 1))
        * MathF.Sqrt(2);

    private static Vector256<float> AtSlot(int slot)
    {
        Span<float> lanes = stackalloc float[8];
        for (var harmonic = 0; harmonic < 4; harmonic++)
        {
            var (sine, cosine) = double.SinCosPi(2.0 * (harmonic + 1) * slot / Slots);
            lanes[2 * harmonic] = (float)cosine;
            lanes[2 * harmonic + 1] = (float)sine;
        }

        return Vector256.Create<float>(lanes);
    }
}
