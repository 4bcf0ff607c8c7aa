namespace StreamEvt.Analysis;

/// <summary>How readings become the values that are analysed. The defaults take them as they are.</summary>
public sealed record SeriesOptions
{
    /// <summary>Analyses rises over a moving baseline, losses, or the values themselves. The default is raw.</summary>
    public Preset Preset { get; init; } = Preset.Raw;

    /// <summary>Upper, which is the default, or lower. To analyse both, prepare the series twice.</summary>
    public Tail Tail { get; init; }

    /// <summary>
    /// The length of the blocks whose extremes stand in for the readings; 1 says that readings are maxima already.
    /// Null is no blocks.
    /// </summary>
    public Extent? Block
    {
        get;
        init
        {
            value?.ThrowIfEmpty(nameof(Block));
            field = value;
        }
    }

    /// <summary>The span of the sensor preset's baseline: a duration, or at least 5 values. Null is 100.</summary>
    public Extent? Baseline
    {
        get;
        init => field = value?.Count < 5 ? throw new ArgumentException("A baseline spans at least 5 values.") : value;
    }

    /// <summary>The instrument's upper limit. Values at or above it are right-censored.</summary>
    public double? Saturation { get; init; }

    /// <inheritdoc cref="MonitorOptions.YearStart"/>
    public int YearStart
    {
        get;
        init => field = Windows.BlockMaxima.CheckMonth(value);
    } = 1;

    /// <summary>
    /// What the extremes depend on, in the order of each reading's <see cref="Reading.Covariates"/>. A block has the mean
    /// of its readings'.
    /// </summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>The preset, tail, blocks, baseline, saturation and covariates of a monitor.</summary>
    public static SeriesOptions From(MonitorOptions monitor)
    {
        ArgumentNullException.ThrowIfNull(monitor);
        return new()
        {
            Preset = monitor.Preset,
            Tail = monitor.Tail,
            Block = monitor.BlockOrDefault,
            Baseline = monitor.BaselineOrDefault,
            Saturation = monitor.Saturation,
            YearStart = monitor.YearStart,
            Covariates = monitor.Covariates,
        };
    }
}
