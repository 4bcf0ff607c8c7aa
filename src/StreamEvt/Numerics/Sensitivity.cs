namespace StreamEvt.Numerics;

/// <summary>Variances of estimates, and of functions of them.</summary>
internal static class Sensitivity
{
    /// <summary>The delta method, with the gradient taken over a tenth of each standard error.</summary>
    public static double Variance(Func<double[], double> function, double[] at, double[,] covariance)
    {
        var gradient = new double[at.Length];
        for (var i = 0; i < at.Length; i++)
        {
            var step = 0.1 * Math.Sqrt(covariance[i, i]);
            if (double.IsNaN(step)) return double.NaN;
            if (step == 0) continue;
            double[] up = [.. at], down = [.. at];
            (up[i], down[i]) = (at[i] + step, at[i] - step);
            gradient[i] = (function(up) - function(down)) / (2 * step);
        }

        return gradient.Index().Sum(row => gradient.Index().Sum(column => row.Item * column.Item * covariance[row.Index, column.Index]));
    }

    /// <summary>The covariance of estimates from their values with each group of the sample left out in turn; NaN if one has none.</summary>
    public static double[,] Jackknife(int parameters, IReadOnlyList<double[]?> leftOut)
    {
        var covariance = new double[parameters, parameters];
        var means = Enumerable.Range(0, parameters).Select(i => leftOut.Average(estimates => estimates?[i] ?? double.NaN)).ToArray();
        for (var i = 0; i < parameters; i++)
        {
            for (var j = 0; j < parameters; j++) covariance[i, j] = (leftOut.Count - 1) * leftOut.Average(estimates => (estimates?[i] - means[i]) * (estimates?[j] - means[j]) ?? double.NaN);
        }

        return covariance;
    }
}
