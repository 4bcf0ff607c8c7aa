namespace StreamEvt;

/// <summary>An estimated quantity with its uncertainty. What is unknown is null.</summary>
/// <param name="Value">The point estimate.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower end of its 95% interval.</param>
/// <param name="Upper">The upper end of its 95% interval.</param>
public readonly record struct Estimate(
    double Value,
    double? StandardError = null,
    double? Lower = null,
    double? Upper = null
)
{
    /// <summary>The standard normal quantile that gives a 95% interval.</summary>
    internal const double Z95 = 1.959963984540054;

    /// <summary>How far the log-likelihood has fallen at the ends of a 95% profile interval.</summary>
    internal const double ProfileDrop = Z95 * Z95 / 2;

    /// <summary>Stands in for a log-likelihood of minus infinity, which a search for a root cannot use.</summary>
    internal const double LowestMargin = -1e6;

    internal static Estimate Normal(double value, double variance)
    {
        var se = Math.Sqrt(variance);
        return double.IsFinite(se) ? new(value, se, value - Z95 * se, value + Z95 * se) : new(value);
    }

    /// <summary>For a positive quantity: the interval is symmetric in its logarithm.</summary>
    internal static Estimate LogNormal(double value, double variance)
    {
        var se = Math.Sqrt(variance);
        var factor = Math.Exp(Z95 * se / value);
        return double.IsFinite(value * factor) ? new(value, se, value / factor, value * factor) : new(value);
    }

    /// <summary>The estimate of offset + factor × this quantity.</summary>
    internal Estimate Affine(double offset, double factor) =>
        new(
            offset + factor * Value,
            Math.Abs(factor) * StandardError,
            offset + factor * (factor < 0 ? Upper : Lower),
            offset + factor * (factor < 0 ? Lower : Upper)
        );

    /// <summary>Whether there is an interval and it holds <paramref name="truth"/>.</summary>
    internal bool Covers(double truth) => Lower <= truth && truth <= Upper;
}
