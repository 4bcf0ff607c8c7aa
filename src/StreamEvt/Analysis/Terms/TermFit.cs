using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>One part of a model, fitted with some terms.</summary>
internal sealed record TermFit(Term[] Terms, LinearLikelihood Likelihood, LinearFit Fit, Dispersion Dispersion)
{
    public Term? Trend => Array.Find(Terms, term => term.Kind == TermKind.Trend);

    /// <summary>Whether the part differs from value to value at one date.</summary>
    public bool IsMixed => Array.Exists(Terms, term => term.Kind != TermKind.Trend);

    public double[] Row(int index, double position) => Term.Row(Terms, index, position);

    public Estimate Predict(double[] row) => Estimate.Normal(Fit.Predict(row), Dispersion.Factor * Fit.Variance(row));

    /// <summary>A parameter, counted from the end, among those that all rows share.</summary>
    public Estimate Parameter(Index place)
    {
        var i = place.GetOffset(Fit.At.Length);
        return Estimate.Normal(Fit.At[i], Dispersion.Factor * Fit.Covariance[i, i]);
    }

    /// <summary>A row in which only one of the terms has its columns.</summary>
    public double[] RowOf(Term only, int index, double position) =>
        [0, .. Terms.SelectMany(term => term == only ? term.Columns(index, position) : new double[term.Width])];
}
