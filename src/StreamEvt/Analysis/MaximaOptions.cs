namespace StreamEvt.Analysis;

/// <summary>How the law of maxima is fitted.</summary>
public enum MaximaMethod
{
    /// <summary>Maximum likelihood, which allows for censored maxima and gives profile intervals.</summary>
    Likelihood = 0,

    /// <summary>Probability-weighted moments, which are steadier on few maxima.</summary>
    WeightedMoments = 1,
}

/// <summary>The settings of a <see cref="MaximaAnalysis"/>.</summary>
public sealed record MaximaOptions
{
    /// <summary>The method. The default is likelihood.</summary>
    public MaximaMethod Method { get; init; }

    /// <summary>Whether the shape is held at 0, which is Gumbel's law.</summary>
    public bool IsGumbel { get; init; }

    /// <summary>The trend and the seasons of the location, and the date that the levels are for. They need likelihood.</summary>
    public TermOptions Terms { get; init; } = new();
}
