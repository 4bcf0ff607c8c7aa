namespace StreamEvt.Estimators;

/// <summary>
/// The parameters whose likelihood lies within the 95% drop from its maximum. The range of a quantity over them is its
/// profile interval. The likelihood is far from quadratic only in the shape, so the region is cut into slices of equal
/// shape, each of which is taken for an ellipsoid.
/// </summary>
internal sealed class LikelihoodRegion
{
    private const double SlicesPerError = 5;
    private const int MostSlicesEachWay = 60;
    private const int MostWidenings = 40;
    private const double Widening = 0.05;
    private const double LeastShape = -0.98;

    // The share of a standard error over which a slope is taken.
    private const double Reach = 0.01;

    private readonly LinearFit best;
    private readonly double dispersion;
    private readonly Estimate[] others;
    private readonly List<LinearFit> slices = [];

    /// <param name="likelihood">The likelihood.</param>
    /// <param name="best">Its maximum.</param>
    /// <param name="dispersion">How many times dependence raises its variances.</param>
    /// <param name="logScale">Which parameter is the log of the scale, if the last is a shape; null if there is none.</param>
    /// <param name="others">Independent, normal estimates. A quantity finds them after the parameters.</param>
    public LikelihoodRegion(
        LinearLikelihood likelihood,
        LinearFit best,
        double dispersion,
        int? logScale,
        params Estimate[] others
    )
    {
        this.best = best;
        this.dispersion = dispersion;
        this.others = others;
        if (logScale is not { } scale)
        {
            slices.Add(best);
            return;
        }

        var step = Math.Sqrt(dispersion * best.Covariance[best.At.Length - 1, best.At.Length - 1]) / SlicesPerError;
        slices.Add(Slice(likelihood, best, best.At[^1], scale) ?? best);
        Walk(likelihood, -step, scale);
        Walk(likelihood, step, scale);
    }

    public double Value(Func<double[], double> quantity) => quantity(Centre(best));

    /// <summary>A quantity, with its standard error by the delta method, and its profile interval.</summary>
    public Estimate? Of(Func<double[], double> quantity)
    {
        var value = Value(quantity);
        if (!double.IsFinite(value))
        {
            return null;
        }

        var ends = slices.SelectMany(slice => Ends(slice, quantity)).Append(value).Where(double.IsFinite).ToList();
        return new(value, Precise.Finite(Steepest(best, quantity).Error), ends.Min(), ends.Max());
    }

    /// <summary>A more negative shape can leave the largest value outside the law, until the scale is widened.</summary>
    private static LinearFit? Slice(LinearLikelihood likelihood, LinearFit near, double shape, int logScale)
    {
        double[] start = [.. near.At[..^1], shape];
        for (var i = 0; i < MostWidenings; i++)
        {
            if (likelihood.Maximise(start, holdsLast: true) is { } slice)
            {
                return slice;
            }

            start[logScale] += Widening;
        }

        return null;
    }

    private void Walk(LinearLikelihood likelihood, double step, int logScale)
    {
        var last = best;
        for (var i = 0; i < MostSlicesEachWay && last.At[^1] + step > LeastShape; i++)
        {
            if (Slice(likelihood, last, last.At[^1] + step, logScale) is not { } next)
            {
                return;
            }

            if (Drop(next) > Estimate.ProfileDrop)
            {
                var share = (Estimate.ProfileDrop - Drop(last)) / (Drop(next) - Drop(last));
                slices.Add(Slice(likelihood, last, last.At[^1] + share * step, logScale) ?? last);
                return;
            }

            slices.Add(next);
            last = next;
        }
    }

    private double Drop(LinearFit slice) => (best.LogLikelihood - slice.LogLikelihood) / dispersion;

    private double[] Centre(LinearFit slice) => [.. slice.At, .. others.Select(other => other.Value)];

    private double[] Ends(LinearFit slice, Func<double[], double> quantity)
    {
        var radius = Math.Sqrt(2 * Math.Max(0, Estimate.ProfileDrop - Drop(slice)));
        var direction = Steepest(slice, quantity).Direction;
        double End(double errors) => quantity([.. Centre(slice).Zip(direction, (at, step) => at + errors * step)]);
        return [End(-radius), End(radius)];
    }

    /// <summary>The standard error of a quantity, and the likeliest move of the parameters that raises it by so much.</summary>
    private (double Error, double[] Direction) Steepest(LinearFit slice, Func<double[], double> quantity)
    {
        var centre = Centre(slice);
        var own = slice.At.Length;
        double Covariance(int i, int j) =>
            i < own && j < own ? dispersion * slice.Covariance[i, j]
            : i == j ? Precise.Square(others[i - own].StandardError ?? 0)
            : 0;

        var value = quantity(centre);
        double Slope(int i)
        {
            var step = Reach * Math.Sqrt(Covariance(i, i));
            double[] moved = [.. centre];
            moved[i] += step;
            return step > 0 ? (quantity(moved) - value) / step : 0;
        }

        var places = Enumerable.Range(0, centre.Length).ToArray();
        var gradient = Array.ConvertAll(places, Slope);
        var pull = Array.ConvertAll(places, i => places.Sum(j => Covariance(i, j) * gradient[j]));
        var error = Math.Sqrt(places.Sum(i => gradient[i] * pull[i]));
        return (error, Array.ConvertAll(pull, step => double.IsNormal(error) ? step / error : 0));
    }
}
