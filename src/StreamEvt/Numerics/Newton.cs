using MathNet.Numerics.LinearAlgebra;

namespace StreamEvt.Numerics;

/// <summary>Maximises a smooth function of a few variables, each of order 1, which may be minus infinity outside its domain.</summary>
internal static class Newton
{
    private const double Step = 1e-4;

    /// <summary>The maximum and the inverse of the negated Hessian there; null if the search does not settle.</summary>
    public static (double[] At, double Value, double[,] Covariance)? Maximise(
        Func<double[], double> function,
        double[] start
    )
    {
        var (at, value, damping) = (Vector<double>.Build.Dense(start), function(start), 0.0);
        for (var round = 0; round < 200 && double.IsFinite(value); round++)
        {
            double Shifted(int i, int a, int j, int b) =>
                function([.. at.Select((x, index) => x + Step * ((index == i ? a : 0) + (index == j ? b : 0)))]);
            var gradient = Vector<double>.Build.Dense(at.Count, i =>
                (Shifted(i, 1, i, 0) - Shifted(i, -1, i, 0)) / (2 * Step)
            );
            var curvature = Matrix<double>.Build.Dense(at.Count, at.Count, (i, j) =>
                (Shifted(i, 1, j, -1) + Shifted(i, -1, j, 1) - Shifted(i, 1, j, 1) - Shifted(i, -1, j, -1))
                / (4 * Step * Step)
            );
            if (!curvature.Enumerate().All(double.IsFinite))
            {
                return null;
            }

            if (
                Math.Abs(gradient * curvature.Solve(gradient)) < 1e-9
                && curvature.Determinant() > 0
                && curvature.Diagonal().Minimum() > 0
            )
            {
                return ([.. at], value, curvature.Inverse().ToArray());
            }

            // Levenberg's damping turns the step towards the gradient until it gains.
            for (damping /= 10; damping < 1e12; damping = Math.Max(1e-3, 10 * damping))
            {
                var next = at + (curvature + damping * Matrix<double>.Build.DenseIdentity(at.Count)).Solve(gradient);
                if (!next.All(x => Math.Abs(x) < 100) || function([.. next]) is var gained && !(gained >= value))
                {
                    continue;
                }

                (at, value) = (next, gained);
                break;
            }

            if (damping >= 1e12)
            {
                return null;
            }
        }

        return null;
    }
}
