using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>A Pareto tail that moves along a series, by the adaptive estimator, looking both ways in time.</summary>
public sealed class MovingTailAnalysis : SeriesAnalysis
{
    private MovingTailAnalysis(PreparedSeries series, MovingTailOptions options)
        : base(series)
    {
        var tails = AdaptivePareto.Fit(series.Oriented, options.AdaptivePareto, options.Grid);
        Points = [.. tails.Select(tail => new MovingTailPoint(series, tail))];
    }

    /// <summary>The tail at each point of the grid, in time order.</summary>
    public IReadOnlyList<MovingTailPoint> Points { get; }

    /// <inheritdoc/>
    public override string Method => Names.Of(Model.AdaptivePareto);

    /// <summary>The commonest status among the points.</summary>
    public override TailStatus Status =>
        Points.Count == 0
            ? TailStatus.TooFewExcesses
            : Points.CountBy(point => point.Status).MaxBy(count => count.Value).Key;

    /// <inheritdoc/>
    public override string? Failure
    {
        get
        {
            if (Points.Any(point => point.Shape is not null))
            {
                return null;
            }

            return Status == TailStatus.NotPositive
                ? "The model needs positive values."
                : "No bandwidth holds enough distinct values above a threshold.";
        }
    }

    /// <summary>Analyses how the tail of a series moves.</summary>
    /// <param name="series">The series.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <exception cref="ArgumentException">The bandwidth is a duration, and the series has no times.</exception>
    public static MovingTailAnalysis Of(PreparedSeries series, MovingTailOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(series);
        return new(series, options ?? new());
    }
}
