namespace StreamEvt.Analysis;

/// <summary>The domain of attraction of a tail.</summary>
public enum TailDomain
{
    /// <summary>The shape cannot be told from 0, as for an exponential tail.</summary>
    Gumbel = 0,

    /// <summary>A heavy tail, which falls as a power.</summary>
    Frechet = 1,

    /// <summary>A bounded tail.</summary>
    Weibull = 2,
}
