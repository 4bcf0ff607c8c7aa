using MathNet.Numerics.LinearAlgebra;

namespace StreamEvt.Numerics;

/// <summary>
/// Maximises a smooth function of a few variables, each of order 1, which may be minus infinity outside its domain.
/// </summary>
internal static class Newton
{
    private const double Step = 1e-4;
    private const int MostRounds = 200;
    private const double LeastDamping = 1e-3;
    private const double MostDamping = 1e12;

    // The variables are of order 1, so a step that goes this far is not tried.
    private const double Farthest = 100;

    /// <summary>The maximum and the inverse of the negated Hessian there; null if the search does not settle.</summary>
    public static (double[] At, double Value, double[,] Covariance)? Maximise(
        Func<double[], double> function,
        double[] start
    )
    {
        var at = Vector<double>.Build.Dense(start);
        var value = function(start);
        var damping = 0.0;
        for (var round = 0; round < MostRounds && double.IsFinite(value); round++)
        {
            var (gradient, curvature) = Differentiate(function, at);
            if (!curvature.Enumerate().All(double.IsFinite))
            {
                return null;
            }

            if (IsMaximum(gradient, curvature))
            {
                return ([.. at], value, curvature.Inverse().ToArray());
            }

            // Levenberg's damping turns the step towards the gradient until it gains.
            for (damping /= 10; damping < MostDamping; damping = Math.Max(LeastDamping, 10 * damping))
            {
                var next = at + (curvature + damping * Matrix<double>.Build.DenseIdentity(at.Count)).Solve(gradient);
                var nextValue = next.All(x => Math.Abs(x) < Farthest) ? function([.. next]) : double.NegativeInfinity;
                if (nextValue >= value)
                {
                    at = next;
                    value = nextValue;
                    break;
                }
            }

            if (damping >= MostDamping)
            {
                return null;
            }
        }

        return null;
    }

    /// <summary>The gradient and the negated Hessian, by central differences.</summary>
    private static (Vector<double> Gradient, Matrix<double> Curvature) Differentiate(
        Func<double[], double> function,
        Vector<double> at
    )
    {
        // The function, a steps along variable i and b steps along variable j.
        double Shifted(int i, int a, int j, int b) =>
            function([.. at.Select((x, index) => x + Step * ((index == i ? a : 0) + (index == j ? b : 0)))]);
        double Slope(int i) => (Shifted(i, 1, i, 0) - Shifted(i, -1, i, 0)) / (2 * Step);
        double Curve(int i, int j) =>
            (Shifted(i, 1, j, -1) + Shifted(i, -1, j, 1) - Shifted(i, 1, j, 1) - Shifted(i, -1, j, -1))
            / (4 * Step * Step);

        return (Vector<double>.Build.Dense(at.Count, Slope), Matrix<double>.Build.Dense(at.Count, at.Count, Curve));
    }

    private static bool IsMaximum(Vector<double> gradient, Matrix<double> curvature)
    {
        var isLevel = Math.Abs(gradient * curvature.Solve(gradient)) < 1e-9;
        return isLevel && curvature.Determinant() > 0 && curvature.Diagonal().Minimum() > 0;
    }
}
