namespace StreamEvt;

/// <summary>One point of an <see cref="Effect"/>. Heights are over the moving baseline, in the unit of the values.</summary>
/// <param name="At">
/// The covariate's value, or the share of the cycle that has passed. Days begin at midnight UTC, weeks on Monday and
/// years in January.
/// </param>
/// <param name="Middle">The median value there.</param>
/// <param name="Level">The level of the largest risk there.</param>
public readonly record struct EffectPoint(double At, double Middle, double Level);

/// <summary>How one tail's values and levels depend on a cycle or a covariate, with all else ordinary.</summary>
public sealed record Effect
{
    /// <summary>Upper or lower.</summary>
    public required Tail Tail { get; init; }

    /// <summary>The cycle's period; null for a covariate.</summary>
    public Extent? Period { get; init; }

    /// <summary>The covariate; null for a cycle.</summary>
    public Covariate? Covariate { get; init; }

    /// <summary>The curve. It is empty for a covariate that has shown no effect.</summary>
    public required IReadOnlyList<EffectPoint> Points { get; init; }
}
