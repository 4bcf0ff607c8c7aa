namespace StreamEvt.TailModels;

/// <summary>A model's parameters, in conditioned units. What does not apply is null.</summary>
public sealed record ModelDescription
{
    /// <summary>How many values lie beyond the threshold, for a model that has one.</summary>
    public int? Excesses { get; init; }

    /// <summary>Gives a risk's level with its interval.</summary>
    public Func<double, Estimate?>? Level { get; init; }

    /// <summary>The shape, or tail index.</summary>
    public Estimate? Shape { get; init; }

    /// <summary>The scale.</summary>
    public Estimate? Scale { get; init; }

    /// <summary>The location.</summary>
    public Estimate? Location { get; init; }

    /// <summary>The dependence between neighbouring values.</summary>
    public Estimate? Alpha { get; init; }

    /// <summary>The bandwidth, in readings.</summary>
    public double? Bandwidth { get; init; }
}
