namespace StreamEvt.Estimators;

/// <summary>The maximum of a <see cref="LinearLikelihood"/>.</summary>
/// <param name="At">The coefficients, and then the parameters that all rows share.</param>
/// <param name="LogLikelihood">The log-likelihood there.</param>
/// <param name="Covariance">The inverse of the observed information; 0 for a parameter that was held.</param>
/// <param name="Scores">The slope of each row's log-likelihood in its linear predictor.</param>
/// <param name="Information">The variance of the sum of the scores, if the rows are independent.</param>
internal sealed record LinearFit(
    double[] At,
    double LogLikelihood,
    double[,] Covariance,
    double[] Scores,
    double Information
)
{
    public double Predict(double[] row) => LinearLikelihood.Predict(At, row);

    public double Variance(double[] row) =>
        row.Index().Sum(one => row.Index().Sum(other => one.Item * other.Item * Covariance[one.Index, other.Index]));
}
