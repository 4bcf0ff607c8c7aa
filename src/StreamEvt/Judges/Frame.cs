using System.Runtime.CompilerServices;
using StreamEvt.Calibration;

namespace StreamEvt.Judges;

/// <summary>Turns values at one moment into those that the tail model knows, and back.</summary>
/// <param name="Baseline">The conditioner's baseline, in its season.</param>
/// <param name="Scale">The conditioner's scale, in its season.</param>
/// <param name="Margin">
/// What levels add: half a step, since a rounded value is judged by the least that it may stand for, and the ride on
/// an event.
/// </param>
internal readonly record struct Frame(double Baseline, double Scale, double Margin)
{
    private const double LargestConditioned = 1e150;

    /// <summary>With a horizon: the earlier levels that go with it. Otherwise the calibrator's do.</summary>
    public IssuedLevels? Issue { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToValue(double conditioned) => Baseline + Scale * conditioned + Margin;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Condition(double value) => Condition(value, Baseline, Scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Condition(double value, double baseline, double scale) =>
        Precise.Clip((value - baseline) / scale, LargestConditioned);
}
