using MathNet.Numerics.LinearAlgebra;

namespace StreamEvt.Estimators;

/// <summary>The log-likelihood of a row, given its linear predictor and then the parameters that all rows share.</summary>
internal delegate double RowLikelihood(int row, ReadOnlySpan<double> at);

/// <summary>
/// A likelihood in which one parameter is linear in the columns of a design. Rows are differentiated in their own few
/// parameters, so more columns cost no more evaluations. All parameters are of order 1.
/// </summary>
internal sealed class LinearLikelihood(double[][] design, RowLikelihood rowLikelihood)
{
    private const double Step = 1e-4;
    private const double Tolerance = 1e-8;
    private const double LeastPivot = 1e-10;
    private const double LeastDamping = 1e-3;
    private const double MostDamping = 1e12;
    private const int MostRounds = 100;

    private int Columns => design[0].Length;

    public static double Predict(ReadOnlySpan<double> coefficients, double[] row)
    {
        var sum = 0.0;
        for (var column = 0; column < row.Length; column++)
        {
            sum += coefficients[column] * row[column];
        }

        return sum;
    }

    public double Value(double[] at)
    {
        double[] local = [0, .. at[Columns..]];
        var sum = 0.0;
        for (var row = 0; row < design.Length; row++)
        {
            local[0] = Predict(at, design[row]);
            sum += rowLikelihood(row, local);
        }

        return sum;
    }

    /// <summary>By Newton's method; null if the search does not settle, as when two columns say the same.</summary>
    public LinearFit? Maximise(double[] start, bool holdsLast = false)
    {
        var free = start.Length - (holdsLast ? 1 : 0);
        var (at, value) = (start, Value(start));
        for (var round = 0; round < MostRounds && double.IsFinite(value); round++)
        {
            var (gradient, curvature, scores) = Differentiate(at, free);
            if (!curvature.Enumerate().All(double.IsFinite))
            {
                return null;
            }

            if (Math.Abs(gradient * curvature.Solve(gradient)) < Tolerance * (1 + Math.Sqrt(design.Length)))
            {
                return IsPositive(curvature)
                    ? new(at, value, Invert(curvature, at.Length), scores, curvature[0, 0])
                    : null;
            }

            if (Climb(at, value, gradient, curvature) is not { } higher)
            {
                return null;
            }

            (at, value) = higher;
        }

        return null;
    }

    private static bool IsPositive(Matrix<double> curvature)
    {
        var roots = curvature.Evd(Symmetricity.Symmetric).EigenValues.Select(root => root.Real).ToList();
        return roots.Min() > LeastPivot * roots.Max();
    }

    private static double[,] Invert(Matrix<double> curvature, int size) =>
        curvature.Inverse().Resize(size, size).ToArray();

    /// <summary>Levenberg's damping turns the step towards the gradient until it gains.</summary>
    private (double[] At, double Value)? Climb(
        double[] at,
        double value,
        Vector<double> gradient,
        Matrix<double> curvature
    )
    {
        var identity = Matrix<double>.Build.DenseIdentity(gradient.Count);
        for (var damping = 0.0; damping < MostDamping; damping = Math.Max(LeastDamping, 5 * damping))
        {
            var step = (curvature + damping * identity).Solve(gradient);
            double[] next = [.. at.Select((x, i) => i < step.Count ? x + step[i] : x)];
            var nextValue = step * gradient > 0 ? Value(next) : double.NaN;
            if (nextValue > value && double.IsFinite(nextValue))
            {
                return (next, nextValue);
            }
        }

        return null;
    }

    /// <summary>The gradient and the negated Hessian in the first <paramref name="free"/> parameters.</summary>
    private (Vector<double> Gradient, Matrix<double> Curvature, double[] Scores) Differentiate(double[] at, int free)
    {
        var gradient = new double[free];
        var curvature = new double[free, free];
        var scores = new double[design.Length];
        double[] local = [0, .. at[Columns..]];
        var slopes = new double[1 + free - Columns];
        var curves = new double[slopes.Length, slopes.Length];

        // Each parameter acts on a row through one of the row's own parameters, with a weight.
        int[] through = [.. Enumerable.Range(0, free).Select(i => Math.Max(0, i + 1 - Columns))];
        double[] weights = [.. Enumerable.Repeat(1.0, free)];
        for (var row = 0; row < design.Length; row++)
        {
            local[0] = Predict(at, design[row]);
            DifferentiateRow(row, local, slopes, curves);
            scores[row] = slopes[0];
            design[row].CopyTo(weights, 0);
            for (var i = 0; i < free; i++)
            {
                gradient[i] += weights[i] * slopes[through[i]];
                for (var j = 0; j <= i; j++)
                {
                    curvature[i, j] -= weights[i] * weights[j] * curves[through[i], through[j]];
                }
            }
        }

        var symmetric = Matrix<double>.Build.Dense(free, free, (i, j) => curvature[Math.Max(i, j), Math.Min(i, j)]);
        return (Vector<double>.Build.Dense(gradient), symmetric, scores);
    }

    /// <summary>By central differences. Only the lower triangle of <paramref name="curves"/> is filled.</summary>
    private void DifferentiateRow(int row, double[] local, double[] slopes, double[,] curves)
    {
        double Shifted(int i, int j, double step)
        {
            var (atI, atJ) = (local[i], local[j]);
            local[i] = atI + step;
            local[j] = atJ + step;
            var shifted = rowLikelihood(row, local);
            (local[i], local[j]) = (atI, atJ);
            return shifted;
        }

        var centre = rowLikelihood(row, local);
        for (var i = 0; i < slopes.Length; i++)
        {
            var (up, down) = (Shifted(i, i, Step), Shifted(i, i, -Step));
            slopes[i] = (up - down) / (2 * Step);
            curves[i, i] = (up + down - 2 * centre) / (Step * Step);
            for (var j = 0; j < i; j++)
            {
                var diagonal = (Shifted(i, j, Step) + Shifted(i, j, -Step) - 2 * centre) / (Step * Step);
                curves[i, j] = (diagonal - curves[i, i] - curves[j, j]) / 2;
            }
        }
    }
}
