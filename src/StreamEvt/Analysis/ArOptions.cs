namespace StreamEvt.Analysis;

/// <summary>The settings of an <see cref="ArAnalysis"/>.</summary>
public sealed record ArOptions
{
    /// <summary>Whether the shape is held at 0, which is the Gumbel AR(1) model.</summary>
    public bool IsGumbel { get; init; }
}
