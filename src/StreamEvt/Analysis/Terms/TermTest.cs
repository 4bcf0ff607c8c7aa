namespace StreamEvt.Analysis;

/// <summary>What a term stands for.</summary>
public enum TermKind
{
    /// <summary>A change along the record.</summary>
    Trend = 0,

    /// <summary>A cycle.</summary>
    Season = 1,

    /// <summary>A quantity that was measured with each value.</summary>
    Covariate = 2,
}

/// <summary>The part of a model that a term acts on.</summary>
public enum ModelPart
{
    /// <summary>The centre of all the values, which the threshold follows.</summary>
    Centre = 0,

    /// <summary>The logarithm of how often the threshold is passed.</summary>
    Rate = 1,

    /// <summary>The logarithm of the generalized Pareto scale.</summary>
    Scale = 2,

    /// <summary>The location of the law of maxima.</summary>
    Location = 3,
}

/// <summary>The likelihood-ratio test of a trend, a season or a covariate, in one part of a model.</summary>
public sealed class TermTest
{
    internal TermTest() { }

    /// <summary>Such as "trend", "curved trend", "season 1y", or the name of a covariate.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>What the term stands for.</summary>
    public TermKind Kind { get; internal init; }

    /// <summary>What it acts on.</summary>
    public ModelPart Part { get; internal init; }

    /// <summary>Twice the gain in log-likelihood over the same model without the term.</summary>
    public double Statistic { get; internal init; }

    /// <summary>The degrees of freedom: how many coefficients the term has.</summary>
    public int Freedom { get; internal init; }

    /// <summary>What the statistic is divided by, to allow for dependence; 1 where none shows.</summary>
    public double Dispersion { get; internal init; }

    /// <summary>The chance of so large a statistic, if the term had no effect.</summary>
    public double PValue { get; internal init; }

    /// <summary>Whether the levels allow for the term.</summary>
    public bool IsUsed { get; internal init; }

    /// <summary>
    /// The change in the part for each unit of a covariate, or for each year of a straight trend (each value, without
    /// times). Null for cycles, directions and curves.
    /// </summary>
    public Estimate? Slope { get; internal init; }

    /// <summary>How far the term moves the part: a trend from the first value to the last, others from least to most.</summary>
    public double Change { get; internal init; }
}
