using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>A copy of a settled <see cref="DriftConditioner"/> that a loop can hold in registers.</summary>
internal struct Drift(double baseline, double scale, TwoSpeedMean deviations, double weight, double leastScale)
{
    public double Baseline = baseline;
    public double Scale = scale;
    public TwoSpeedMean Deviations = deviations;

    /// <summary>The twin of <see cref="DriftConditioner.LearnChange"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value)
    {
        var deviation = Precise.Clip(value - Baseline, DriftConditioner.ClipInSpreads * Scale);
        Baseline = double.MultiplyAddEstimate(weight, deviation, Baseline);
        Deviations.Learn(Math.Abs(deviation), weight);
        Scale = double.MaxNative(Deviations.Blend, leastScale);
    }
}
