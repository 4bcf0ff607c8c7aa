using MathNet.Numerics;

namespace StreamEvt.Estimators;

/// <summary>The estimators of the autoregressive models of maxima, and their covariances in the order location, scale, shape, alpha.</summary>
internal static class ArEstimation
{
    public const int LeastMaxima = 20;
    private const double Euler = Constants.EulerMascheroni;
    private const double Apery = 1.2020569031595942;
    private const int JackknifeGroups = 30;

    /// <summary>Equations (4.7) to (4.9), with α by least squares over true neighbours.</summary>
    public static ArParameters Gumbel(in LagMoments moments)
    {
        if (moments.Count < LeastMaxima)
        {
            return new() { Status = TailStatus.WarmingUp };
        }

        if (!(moments.Variance > 0))
        {
            return new() { Status = TailStatus.Flat };
        }

        var scale = Math.Sqrt(6 * moments.Variance) / Math.PI;
        return WithDependence(new() { Location = moments.Mean - Euler * scale, Scale = scale }, moments);
    }

    /// <summary>The extension (4.11): the law by probability-weighted moments, and α on the Gumbel scale.</summary>
    public static ArParameters Gev(IReadOnlyCollection<PlacedValue> maxima)
    {
        if (maxima.Count < LeastMaxima)
        {
            return new() { Status = TailStatus.WarmingUp };
        }

        double[] sorted = [.. maxima.Select(maximum => maximum.Value)];
        Array.Sort(sorted);
        if (GevMoments.Fit(sorted) is not { } law)
        {
            return new() { Status = sorted[0] == sorted[^1] ? TailStatus.Flat : TailStatus.NotApplicable };
        }

        var fit = new ArParameters
        {
            Location = law.Location,
            Scale = law.Scale,
            Shape = law.Shape,
        };
        return WithDependence(
            fit,
            LagMoments.Of(maxima.Select(maximum => maximum with { Value = fit.ToGumbel(maximum.Value) }))
        );
    }

    /// <summary>
    /// The matrix (4.10) over the count. With blocks missing, each sum over lags is thinned by the share of maxima that
    /// have their neighbour, and the variance of α is over the pairs.
    /// </summary>
    public static double[,] GumbelCovariance(ArParameters fit, long count, long pairs)
    {
        var (alpha, scale) = (double.IsNaN(fit.Alpha) ? 0 : Math.Clamp(fit.Alpha, 0, 0.98), fit.Scale);
        var (share, unit, rest) = (pairs / (count - 1.0), scale * scale / count, 1 - alpha * alpha);
        var ofMean = unit * Math.PI * Math.PI / 6 * (1 + share * 2 * alpha / (1 - alpha));
        var ofScale = unit * 1.1 * (1 + share * 2 * alpha * alpha / rest);
        var ofMeanAndScale = unit * 6 * Apery / (Math.PI * Math.PI) * (1 + share * (alpha + 2 * alpha * alpha) / rest);
        var (ofBoth, withAlpha) = (ofMeanAndScale - Euler * ofScale, alpha * scale / count);
        return new[,]
        {
            { ofMean - 2 * Euler * ofMeanAndScale + Euler * Euler * ofScale, ofBoth, 0, -Euler * withAlpha },
            { ofBoth, ofScale, 0, withAlpha },
            { 0, 0, 0, 0 },
            { -Euler * withAlpha, withAlpha, 0, pairs < 3 ? double.NaN : rest / pairs },
        };
    }

    /// <summary>A jackknife over stretches of time, which allows for the dependence.</summary>
    public static double[,] GevCovariance(PlacedValue[] maxima)
    {
        var groups = Math.Min(JackknifeGroups, maxima.Length / 4);
        return Sensitivity.Jackknife(
            4,
            [
                .. Enumerable
                    .Range(0, groups)
                    .Select(group =>
                        Gev([
                            .. maxima[..(group * maxima.Length / groups)],
                            .. maxima[((group + 1) * maxima.Length / groups)..],
                        ])
                            is { Scale: > 0 } fit
                            ? new[] { fit.Location, fit.Scale, fit.Shape, fit.Alpha }
                            : null
                    ),
            ]
        );
    }

    private static ArParameters WithDependence(ArParameters fit, in LagMoments moments) =>
        fit with
        {
            Alpha = double.IsFinite(moments.Slope) ? moments.Slope : 0,
            Status = moments.Slope is > 0 and < 1 ? TailStatus.Ok : TailStatus.AlphaOutOfRange,
        };
}
