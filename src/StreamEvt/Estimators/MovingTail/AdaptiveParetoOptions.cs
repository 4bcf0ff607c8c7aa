namespace StreamEvt.Estimators;

/// <summary>How the weight of a reading falls with its distance in time, out to one bandwidth.</summary>
public enum Kernel
{
    /// <summary>The normal density, cut at one deviation: the paper's.</summary>
    TruncatedGaussian,

    /// <summary>Equal weights.</summary>
    Rectangular,

    /// <summary>1 - |u|.</summary>
    Triangular,

    /// <summary>1 - u².</summary>
    Epanechnikov,

    /// <summary>(1 - u²)².</summary>
    Biweight,
}

/// <summary>How the tail is taken to move within one bandwidth.</summary>
public enum ParetoVariant
{
    /// <summary>The index and the rate of exceedance are straight lines in time.</summary>
    LocalLinear,

    /// <summary>They are constant, as in Durrieu, Grama, Pham and Tricot (2014).</summary>
    Paper,
}

/// <summary>How the bandwidth is chosen from the data.</summary>
public enum BandwidthRule
{
    /// <summary>
    /// Bandwidths are weighed by how well they foretell nearby readings that they were not fitted to.
    /// </summary>
    Predictive,

    /// <summary>The paper's cross-validation against empirical quantiles: one bandwidth for a whole sample.</summary>
    Cv,

    /// <summary>The paper's sequential tests for a change of index, made afresh at each time.</summary>
    Adaptive,
}

/// <summary>The settings of the adaptive Pareto estimator.</summary>
public sealed record AdaptiveParetoOptions
{
    /// <summary>The variant. The default is local linear.</summary>
    public ParetoVariant Variant { get; init; }

    /// <summary>The kernel. The default is the truncated Gaussian.</summary>
    public Kernel Kernel { get; init; }

    /// <summary>
    /// How the bandwidth is chosen when <see cref="Bandwidth"/> is null. The default is by prediction.
    /// </summary>
    public BandwidthRule Rule { get; init; }

    /// <summary>A fixed reach of the kernel to each side: a duration, or at least 100 readings.</summary>
    public Extent? Bandwidth
    {
        get;
        init
        {
            if (value?.Count < 100)
            {
                throw new ArgumentException("A bandwidth spans at least 100 readings.");
            }

            field = value;
        }
    }

    internal string Settings =>
        $"variant={Names.Of(Variant)} kernel={Names.Of(Kernel)} bandwidth={Bandwidth?.ToString() ?? Names.Of(Rule)}";
}
