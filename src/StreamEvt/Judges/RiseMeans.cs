using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>Two moving means of the rise, over about 12 and 48 readings.</summary>
internal readonly record struct RiseMeans(double Short, double Long)
{
    private const double ShortWeight = 2.0 / 13;
    private const double LongWeight = 2.0 / 49;

    /// <summary>The means after one more rise. It is clipped, so that one spike is not a long rise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RiseMeans After(double rise, double clip)
    {
        var clipped = Precise.Clip(rise, clip);
        return new(
            double.MultiplyAddEstimate(ShortWeight, clipped - Short, Short),
            double.MultiplyAddEstimate(LongWeight, clipped - Long, Long)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAnyAbove(RiseMeans levels) => Short > levels.Short || Long > levels.Long;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RiseMeans Max(RiseMeans other) =>
        new(double.MaxNative(Short, other.Short), double.MaxNative(Long, other.Long));
}
