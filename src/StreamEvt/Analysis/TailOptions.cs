using StreamEvt.Estimators;
using StreamEvt.Thresholds;

namespace StreamEvt.Analysis;

/// <summary>
/// The settings of a <see cref="TailAnalysis"/>. Give at most one of <see cref="K"/>, <see cref="Threshold"/> and
/// <see cref="Rule"/>; with none, the threshold is chosen from the data.
/// </summary>
public sealed record TailOptions
{
    /// <summary>The estimator. Null fits by likelihood, and compares the built-in estimators with that.</summary>
    public TailEstimator? Estimator { get; init; }

    /// <summary>How many of the most extreme values form the tail.</summary>
    public int? K
    {
        get;
        init => field = value < 0 ? throw new ArgumentException("k is zero or more.") : value;
    }

    /// <summary>Where the tail starts, in the unit and with the sign of the prepared values.</summary>
    public double? Threshold { get; init; }

    /// <summary>The rule that says where the tail starts.</summary>
    public ThresholdRule? Rule { get; init; }

    /// <summary>
    /// Fits only the peak of each cluster, which ends with this many values in a row within the threshold. Null fits
    /// every value beyond the threshold.
    /// </summary>
    public int? Decluster
    {
        get;
        init => field = value < 1 ? throw new ArgumentException("A cluster ends with at least 1 value.") : value;
    }

    /// <summary>How the bootstrap rules resample, the default rule among them.</summary>
    public Resampling Resampling { get; init; } = new();
}
