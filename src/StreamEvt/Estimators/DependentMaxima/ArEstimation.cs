using MathNet.Numerics;
using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>
/// The estimators of the autoregressive models of maxima, and their covariances in the order location, scale, shape,
/// alpha.
/// </summary>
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
        var onGumbelScale = maxima.Select(maximum => maximum with { Value = fit.ToGumbel(maximum.Value) });
        return WithDependence(fit, LagMoments.Of(onGumbelScale));
    }

    /// <summary>
    /// The matrix (4.10) over the count. With blocks missing, each sum over lags is thinned by the share of maxima that
    /// have their neighbour, and the variance of α is over the pairs.
    /// </summary>
    public static double[,] GumbelCovariance(ArParameters fit, long count, long pairs)
    {
        var alpha = double.IsNaN(fit.Alpha) ? 0 : Math.Clamp(fit.Alpha, 0, LogStable.LargestAlpha);
        var scale = fit.Scale;
        var share = pairs / (count - 1.0);
        var unit = scale * scale / count;
        var rest = 1 - alpha * alpha;

        var ofMean = unit * Math.PI * Math.PI / 6 * (1 + share * 2 * alpha / (1 - alpha));
        var ofScale = unit * 1.1 * (1 + share * 2 * alpha * alpha / rest);
        var ofMeanAndScale = unit * 6 * Apery / (Math.PI * Math.PI) * (1 + share * (alpha + 2 * alpha * alpha) / rest);
        var ofLocation = ofMean - 2 * Euler * ofMeanAndScale + Euler * Euler * ofScale;
        var ofAlpha = pairs < 3 ? double.NaN : rest / pairs;
        var ofLocationAndScale = ofMeanAndScale - Euler * ofScale;
        var ofScaleAndAlpha = alpha * scale / count;
        return new[,]
        {
            { ofLocation, ofLocationAndScale, 0, -Euler * ofScaleAndAlpha },
            { ofLocationAndScale, ofScale, 0, ofScaleAndAlpha },
            { 0, 0, 0, 0 },
            { -Euler * ofScaleAndAlpha, ofScaleAndAlpha, 0, ofAlpha },
        };
    }

    /// <summary>A jackknife over stretches of time, which allows for the dependence.</summary>
    public static double[,] GevCovariance(PlacedValue[] maxima)
    {
        var groups = Math.Min(JackknifeGroups, maxima.Length / 4);
        double[]? FitWithout(int group)
        {
            var from = group * maxima.Length / groups;
            var to = (group + 1) * maxima.Length / groups;
            var fit = Gev([.. maxima[..from], .. maxima[to..]]);
            return fit.Scale > 0 ? fit.ToArray() : null;
        }

        return Sensitivity.Jackknife(parameters: 4, [.. Enumerable.Range(0, groups).Select(FitWithout)]);
    }

    private static ArParameters WithDependence(ArParameters fit, in LagMoments moments) =>
        fit with
        {
            Alpha = double.IsFinite(moments.Slope) ? moments.Slope : 0,
            Status = moments.Slope is > 0 and < 1 ? TailStatus.Ok : TailStatus.AlphaOutOfRange,
        };
}
