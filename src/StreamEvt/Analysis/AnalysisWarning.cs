namespace StreamEvt.Analysis;

/// <summary>What a warning is about. Later releases may add kinds.</summary>
public enum WarningKind
{
    /// <summary>The method has a caution of its own.</summary>
    Caution = 0,

    /// <summary>The likelihood has no maximum, and another method stands in.</summary>
    Fallback = 1,

    /// <summary>Few values were fitted, so the intervals are rough.</summary>
    FewValues = 2,

    /// <summary>A test rejects the law. A higher threshold may help.</summary>
    PoorFit = 3,

    /// <summary>The tail is too heavy to have a mean.</summary>
    NoMean = 4,

    /// <summary>
    /// The estimator needs a heavier tail. <see cref="Estimators.TailEstimator.GpdLikelihood"/> suits any.
    /// </summary>
    LightTail = 5,

    /// <summary>
    /// Extremes are not independent. An <see cref="EventAnalysis"/> allows for that.
    /// </summary>
    Clustered = 6,

    /// <summary>Many of the largest values are equal. See <see cref="SeriesOptions.Saturation"/>.</summary>
    Ties = 7,

    /// <summary>A season or a covariate that was asked for could not be fitted.</summary>
    TermLeftOut = 8,

    /// <summary>A trend is carried far beyond the record, or a baseline is wanted outside it.</summary>
    FarDate = 9,
}

/// <summary>Something that speaks against the result of an analysis.</summary>
public sealed class AnalysisWarning
{
    internal AnalysisWarning(WarningKind kind, string message)
    {
        Kind = kind;
        Message = message;
    }

    /// <summary>What it is about.</summary>
    public WarningKind Kind { get; }

    /// <summary>The same in plain words, which may change between releases.</summary>
    public string Message { get; }

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}
