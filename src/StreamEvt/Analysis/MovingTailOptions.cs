using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>The settings of a <see cref="MovingTailAnalysis"/>.</summary>
public sealed record MovingTailOptions
{
    /// <summary>The variant, kernel and bandwidth of the estimator.</summary>
    public AdaptiveParetoOptions AdaptivePareto { get; init; } = new();

    /// <summary>How many estimates are made, evenly from the first value to the last. The default is 100.</summary>
    public int Grid
    {
        get;
        init => field = value >= 1 ? value : throw new ArgumentException("A grid has at least 1 point.");
    } = 100;
}
