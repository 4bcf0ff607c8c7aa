using MathNet.Numerics.Distributions;
using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>
/// How many times dependence raises the variances of a fit. The record is cut into stretches long enough to be nearly
/// independent, and the spread of their summed scores is set against what independent rows would give.
/// </summary>
/// <param name="Factor">The factor.</param>
/// <param name="Freedom">The degrees of freedom of its estimate; null where it is taken to be 1.</param>
internal readonly record struct Dispersion(double Factor, int? Freedom)
{
    private const int MostStretches = 24;
    private const int RowsPerStretch = 3;
    private const int LeastFreedom = 4;
    private const double TestLevel = 0.05;
    private const double MostCorrelation = 0.8;

    public static Dispersion None => new(1, null);

    /// <param name="fit">The fit.</param>
    /// <param name="shares">For each row, the share of the series' values that come before it.</param>
    /// <param name="terms">The terms of the fit. The slow ones use up freedom.</param>
    public static Dispersion Of(LinearFit fit, double[] shares, IEnumerable<Term> terms)
    {
        var sums = new double[Math.Min(MostStretches, shares.Length / RowsPerStretch)];
        var freedom = sums.Length - 1 - terms.Where(term => term.Span * sums.Length > 2).Sum(term => term.Width);
        if (freedom < LeastFreedom)
        {
            return None;
        }

        foreach (var (share, score) in shares.Zip(fit.Scores))
        {
            sums[(int)(share * sums.Length)] += score;
        }

        var squares = sums.Sum(Precise.Square);
        var factor = squares / fit.Information * sums.Length / freedom;
        var correlation = Math.Clamp(
            sums.Zip(sums.Skip(1), (one, next) => one * next).Sum() / squares,
            0,
            MostCorrelation
        );
        return factor > 0 ? new(factor, freedom) { Persistence = (1 + correlation) / (1 - correlation) } : None;
    }

    /// <summary>The further factor for stretches that resemble their neighbours, as in an AR(1) series.</summary>
    private double Persistence { get; init; } = 1;

    /// <summary>For rows that are known to be dependent, or whose loss is no true likelihood.</summary>
    public Dispersion InFull() => new(Factor * Persistence, Freedom);

    /// <summary>For rows that may well be independent, whose tests should then be the plain ones.</summary>
    public Dispersion IfEvident() =>
        Freedom is { } freedom && ChiSquared.CDF(freedom, freedom * Factor) > 1 - TestLevel ? InFull() : None;

    /// <summary>Of a likelihood ratio: by the χ² law, or the F law where the factor was estimated.</summary>
    public double PValue(double statistic, int width) =>
        1
        - (
            Freedom is { } freedom
                ? FisherSnedecor.CDF(width, freedom, statistic / Factor / width)
                : ChiSquared.CDF(width, statistic)
        );
}
