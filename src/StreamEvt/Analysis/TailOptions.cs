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
    /// Fits only the peak of each cluster, which ends with this many values in a row within the threshold, or when this
    /// long has passed. Null fits every value beyond the threshold, unless clusters are looked for.
    /// </summary>
    public Extent? Decluster
    {
        get;
        init
        {
            value?.ThrowIfEmpty(nameof(Decluster));
            field = value;
        }
    }

    /// <summary>
    /// Whether a <see cref="TailAnalysis"/> looks for clusters itself, so that a return period is the time between
    /// events. An <see cref="EventAnalysis"/> always does.
    /// </summary>
    public bool FindsClusters { get; init; }

    /// <summary>How the bootstrap rules resample, the default rule among them.</summary>
    public Resampling Resampling { get; init; } = new();

    internal void Check(PreparedSeries series)
    {
        object?[] starts = [K, Threshold, Rule];
        if (starts.Count(given => given is not null) > 1)
        {
            throw new ArgumentException("Give only one of K, Threshold and Rule.");
        }

        if (Decluster?.Duration is not null && series.Oriented is [{ Ticks: Clock.None }, ..])
        {
            throw new ArgumentException("Declustering by duration needs readings with times.");
        }
    }
}
