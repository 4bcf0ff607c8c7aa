namespace StreamEvt;

/// <summary>Whether a fit or a level can be relied on, and if not, why.</summary>
public enum TailStatus
{
    /// <summary>Too few readings so far.</summary>
    WarmingUp = 0,

    /// <summary>The fit is sound.</summary>
    Ok = 1,

    /// <summary>The series has hardly varied, so no tail can be fitted.</summary>
    Flat = 2,

    /// <summary>The value has repeated for far longer than usual. Nothing is learnt until it moves.</summary>
    Stuck = 3,

    /// <summary>The largest values are all equal, and are treated as censored.</summary>
    Saturated = 4,

    /// <summary>Too few values lie beyond the threshold.</summary>
    TooFewExcesses = 5,

    /// <summary>The likelihood has no maximum.</summary>
    NoMaximum = 6,

    /// <summary>The method takes logarithms, and the values that it needs are not positive.</summary>
    NotPositive = 7,

    /// <summary>The method needs a heavy tail, and this one is light.</summary>
    LightTail = 8,

    /// <summary>The estimated dependence lies outside (0, 1), and the nearest valid one is used.</summary>
    AlphaOutOfRange = 9,

    /// <summary>A goodness-of-fit test rejects the model.</summary>
    PoorFit = 10,

    /// <summary>A setting is a duration, and the readings have no times.</summary>
    NeedsTimes = 11,

    /// <summary>A lasting shift is holding its alert open. Nothing is learnt until it ends.</summary>
    Holding = 12,

    /// <summary>The method's formula has no valid result on this sample.</summary>
    NotApplicable = 13,

    /// <summary>A defect in a stage has stopped the series.</summary>
    Failed = 14,
}
