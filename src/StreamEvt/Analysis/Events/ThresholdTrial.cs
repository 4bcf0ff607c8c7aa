namespace StreamEvt.Analysis;

/// <summary>The model of an <see cref="EventAnalysis"/>, fitted beyond one of several thresholds.</summary>
public sealed class ThresholdTrial
{
    private readonly Func<Estimate?, Estimate?> inUsersTerms;

    internal ThresholdTrial(EventLaw law, Func<Estimate?, Estimate?> inUsersTerms)
    {
        Law = law;
        this.inUsersTerms = inUsersTerms;
    }

    /// <summary>The threshold, as <see cref="EventAnalysis.Threshold"/> is given.</summary>
    public double Threshold { get; internal init; }

    /// <summary>How many events pass it.</summary>
    public int Events { get; internal init; }

    /// <summary>Whether it is the threshold of the analysis itself.</summary>
    public bool IsChosen { get; internal init; }

    /// <summary>The shape.</summary>
    public Estimate Shape => Law.Shape;

    internal EventLaw Law { get; }

    /// <summary>The level of a chance per value; null if it would lie short of this threshold.</summary>
    public Estimate? Level(double risk) => inUsersTerms(Law.Level(risk));
}
