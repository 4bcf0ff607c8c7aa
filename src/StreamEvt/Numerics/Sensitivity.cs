namespace StreamEvt.Numerics;

/// <summary>Variances of estimates, and of functions of them.</summary>
internal static class Sensitivity
{
    /// <summary>The delta method, with the gradient taken over <paramref name="reach"/> standard errors.</summary>
    public static double Variance(
        Func<double[], double> function,
        double[] at,
        double[,] covariance,
        double reach = 0.01
    )
    {
        var gradient = new double[at.Length];
        for (var i = 0; i < at.Length; i++)
        {
            var step = reach * Math.Sqrt(covariance[i, i]);
            if (double.IsNaN(step))
            {
                return double.NaN;
            }

            if (step == 0)
            {
                continue;
            }

            double[] up = [.. at];
            double[] down = [.. at];
            up[i] = at[i] + step;
            down[i] = at[i] - step;
            gradient[i] = (function(up) - function(down)) / (2 * step);
        }

        return gradient
            .Index()
            .Sum(row => gradient.Index().Sum(column => row.Item * column.Item * covariance[row.Index, column.Index]));
    }

    /// <summary>
    /// The covariance of estimates from their values with each group of the sample left out in turn; NaN if one has
    /// none.
    /// </summary>
    public static double[,] Jackknife(int parameters, IReadOnlyList<double[]?> leftOut) =>
        Covariance(parameters, leftOut, leftOut.Count - 1);

    /// <summary>The covariance of a sample of estimates, times a factor.</summary>
    public static double[,] Covariance(int parameters, IReadOnlyList<double[]?> sample, double factor)
    {
        var covariance = new double[parameters, parameters];
        var means = Enumerable
            .Range(0, parameters)
            .Select(i => sample.Average(estimates => estimates?[i] ?? double.NaN))
            .ToArray();
        for (var i = 0; i < parameters; i++)
        {
            for (var j = 0; j < parameters; j++)
            {
                double Product(double[]? estimates) =>
                    estimates is null ? double.NaN : (estimates[i] - means[i]) * (estimates[j] - means[j]);
                covariance[i, j] = factor * sample.Average(Product);
            }
        }

        return covariance;
    }
}
