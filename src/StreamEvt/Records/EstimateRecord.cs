namespace StreamEvt;

/// <summary>The model of one tail, and its levels for the next reading.</summary>
public sealed record EstimateRecord : MonitorRecord
{
    /// <summary>Upper or lower.</summary>
    public required Tail Tail { get; init; }

    /// <summary>Whether the fit can be relied on. After a failed fit, the figures are those of the last good one.</summary>
    public required TailStatus Status { get; init; }

    /// <summary>The built-in model that the options name. A model of your own shows in <see cref="ModelName"/>.</summary>
    public required Model Model { get; init; }

    /// <summary>The name of the model that was fitted, built in or your own.</summary>
    public string ModelName
    {
        get => field ?? Names.Of(Model);
        init;
    }

    /// <summary>Where the tail starts, for the models that have a threshold.</summary>
    public double? Threshold { get; init; }

    /// <summary>How many values of the window lie beyond the threshold.</summary>
    public int? Excesses { get; init; }

    /// <summary>The shape, or tail index: positive for a heavy tail.</summary>
    public Estimate? Shape { get; init; }

    /// <summary>The scale, in the unit of the values.</summary>
    public Estimate? Scale { get; init; }

    /// <summary>The location of the block maxima, for the AR models.</summary>
    public Estimate? Location { get; init; }

    /// <summary>The dependence between neighbouring blocks, for the AR models.</summary>
    public Estimate? Alpha { get; init; }

    /// <summary>The bandwidth in readings, for the adaptive Pareto model.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>The levels, with their intervals, the largest risk first.</summary>
    public required IReadOnlyList<Level> Levels { get; init; }
}
