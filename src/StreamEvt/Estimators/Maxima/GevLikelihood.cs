using StreamEvt.Distributions;
using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>
/// The likelihood of block maxima, of which some may be right-censored. For Gumbel's law the shape stays 0.
/// </summary>
internal sealed class GevLikelihood(TailSample maxima, bool gumbel)
{
    /// <summary>
    /// The maximum, with the covariance of its location, scale and shape; null if no start leads to one.
    /// </summary>
    /// <param name="unit">
    /// A fit by moments. The search is relative to it, which makes each coordinate of order 1.
    /// </param>
    /// <param name="gumbelScale">The scale of Gumbel's law by moments, for the last start.</param>
    public (GeneralizedExtremeValue Law, double Value, double[,] Covariance)? Maximise(
        GeneralizedExtremeValue unit,
        double gumbelScale
    )
    {
        GeneralizedExtremeValue LawAt(double[] at) =>
            new(unit.Location + unit.Scale * at[0], unit.Scale * Math.Exp(at[1]), gumbel ? 0 : at[2]);
        (double[] At, double Value, double[,] Covariance)? From(double logScale, double shape) =>
            Newton.Maximise(at => Value(LawAt(at)), gumbel ? [0, logScale] : [0, logScale, shape]);

        // A moment fit can end short of the largest value, so the later starts are wider and nearer to Gumbel's law.
        var found = From(0, unit.Shape) ?? From(0.5, unit.Shape / 2) ?? From(Math.Log(gumbelScale / unit.Scale), 0);
        if (found is not var (best, value, searchCovariance))
        {
            return null;
        }

        var law = LawAt(best);
        double[] slopes = [unit.Scale, law.Scale, 1];
        var covariance = new double[3, 3];
        for (var row = 0; row < best.Length; row++)
        {
            for (var column = 0; column < best.Length; column++)
            {
                covariance[row, column] = searchCovariance[row, column] * slopes[row] * slopes[column];
            }
        }

        return (law, value, covariance);
    }

    /// <summary>The largest log-likelihood among the laws that have a given level at a given risk.</summary>
    public double Profile(double level, double risk, GeneralizedExtremeValue fitted)
    {
        var reduced = GeneralizedExtremeValue.GumbelLevel(risk);
        double ByLocation(double shift, double shape)
        {
            var location = fitted.Location + fitted.Scale * shift;
            var scale = (level - location) / Precise.Grow(shape, reduced);
            return scale is > 0 and < 1e300 ? Value(new(location, scale, shape)) : double.NegativeInfinity;
        }

        double ByScale(double logFactor, double shape)
        {
            var scale = fitted.Scale * Math.Exp(logFactor);
            return Value(new(level - scale * Precise.Grow(shape, reduced), scale, shape));
        }

        // For a far level the scale follows from the location and the shape, which the data pin down far better.
        Func<double, double, double> value = reduced > 1 ? ByLocation : ByScale;
        double Search(double[] at) => value(at[0], gumbel ? 0 : at[1]);
        var nearbyShapes = Enumerable.Range(-20, 41).Select(step => fitted.Shape + step / 20.0);
        double[] start = gumbel ? [0] : [0, nearbyShapes.MaxBy(shape => value(0, shape))];
        return Newton.Maximise(Search, start)?.Value ?? Search(start);
    }

    private double Value(GeneralizedExtremeValue law)
    {
        // From -1 down the likelihood has no bound.
        if (law.Shape <= -1)
        {
            return double.NegativeInfinity;
        }

        var sum = 0.0;
        for (var rank = 0; rank < maxima.Descending.Length; rank++)
        {
            var maximum = maxima.Descending[rank];
            sum += maxima.IsCensored(rank) ? Math.Log(law.Survival(maximum)) : law.LogDensity(maximum);
        }

        return sum;
    }
}
