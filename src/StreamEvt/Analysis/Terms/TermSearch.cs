using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>Fits one part of a model with one set of terms after another, and keeps those that the tests call for.</summary>
/// <param name="catalogue">The terms of the series.</param>
/// <param name="part">The part.</param>
/// <param name="rows">For each row of the likelihood, the index of its value in the series.</param>
/// <param name="likelihood">The likelihood of a row.</param>
internal sealed class TermSearch(TermCatalogue catalogue, ModelPart part, int[] rows, RowLikelihood likelihood)
{
    /// <summary>A model makes several tests, so each is strict: a steady series should seldom be given a trend.</summary>
    public const double Strict = 0.005;

    /// <summary>For the other parts of a series that is known to change, where the greater risk is to miss a trend.</summary>
    public const double Lenient = 0.05;

    private const double StrictForCurves = 0.001;

    private readonly List<(Term[] Terms, TermFit? Fit)> made = [];

    /// <summary>Where a search starts: the intercept, and then the parameters that all rows share.</summary>
    public double[] Start { get; init; } = [0];

    /// <summary>How much of the estimated dispersion is allowed for.</summary>
    public Func<Dispersion, Dispersion> Allowance { get; init; } = dispersion => dispersion.IfEvident();

    /// <summary>One unit of the linear predictor, in the user's unit and with the user's sign.</summary>
    public double Unit { get; init; } = 1;

    public TermFit? Fit(Term[] terms)
    {
        if (made.Find(known => known.Terms.SequenceEqual(terms)) is { Terms: not null } found)
        {
            return found.Fit;
        }

        made.Add((terms, FitAnew(terms)));
        return made[^1].Fit;
    }

    /// <summary>Adds the seasons and covariates that were asked for, and the seasons that are found.</summary>
    public TermFit WithSeasonsAndCovariates(TermFit steady)
    {
        var asked = catalogue.Asked.Aggregate(steady, (fit, term) => Fit([.. fit.Terms, term]) ?? fit);
        return catalogue.Sought.Aggregate(asked, (fit, term) => Better(fit, Fit([.. fit.Terms, term]), Strict));
    }

    /// <summary>Adds the most flexible of the trends that beats the best of the simpler ones.</summary>
    public TermFit WithTrend(TermFit steady, Term[] trends, double level) =>
        catalogue.Trend switch
        {
            Trend.None => steady,
            Trend.Linear => Fit([.. steady.Terms, catalogue.Line]) ?? steady,
            _ => trends.Aggregate(steady, (fit, trend) =>
                Better(fit, Fit([.. steady.Terms, trend]), trend == catalogue.Line ? level : StrictForCurves)
            ),
        };

    /// <summary>The test of the chosen trend, or else of the straight one; none if no trend was looked for.</summary>
    public IEnumerable<TermTest> TrendTest(TermFit chosen) =>
        catalogue.Trend == Trend.None ? [] : Tests(chosen, [chosen.Trend ?? catalogue.Line]);

    public IEnumerable<TermTest> OtherTests(TermFit chosen) =>
        Tests(chosen, [.. catalogue.Asked.Intersect(chosen.Terms), .. catalogue.Sought]);

    private static TermFit Better(TermFit simple, TermFit? rich, double level) =>
        rich is not null && PValue(simple, rich) < level ? rich : simple;

    private static double Statistic(TermFit simple, TermFit rich) =>
        Math.Max(0, 2 * (rich.Fit.LogLikelihood - simple.Fit.LogLikelihood));

    private static double PValue(TermFit simple, TermFit rich) =>
        rich.Dispersion.PValue(Statistic(simple, rich), rich.Fit.At.Length - simple.Fit.At.Length);

    /// <summary>Each term is tested with all the others of the chosen model in place.</summary>
    private IEnumerable<TermTest> Tests(TermFit chosen, Term[] terms)
    {
        foreach (var term in terms)
        {
            var isUsed = chosen.Terms.Contains(term);
            var rich = isUsed ? chosen : Fit([.. chosen.Terms, term]);
            if (rich is null || Fit([.. chosen.Terms.Where(other => other != term)]) is not { } simple)
            {
                continue;
            }

            yield return new()
            {
                Name = term.Name,
                Kind = term.Kind,
                Part = part,
                Statistic = Statistic(simple, rich),
                Freedom = term.Width,
                Dispersion = rich.Dispersion.Factor,
                PValue = PValue(simple, rich),
                IsUsed = isUsed,
                Slope = Slope(rich, term),
                Change = Change(rich, term),
            };
        }
    }

    private Estimate? Slope(TermFit fit, Term term)
    {
        var column = 1 + fit.Terms.TakeWhile(other => other != term).Sum(other => other.Width);
        return term.Unit is { } unit ? fit.Parameter(column).Affine(0, Unit / unit) : null;
    }

    private double Change(TermFit fit, Term term)
    {
        double Effect(int index, double position) => Unit * fit.Fit.Predict(fit.RowOf(term, index, position));
        if (term.Kind == TermKind.Trend)
        {
            return Effect(0, 1) - Effect(0, 0);
        }

        var effects = Array.ConvertAll(rows, index => Effect(index, 0));
        return effects.Max() - effects.Min();
    }

    private TermFit? FitAnew(Term[] terms)
    {
        var design = Array.ConvertAll(rows, index => Term.Row(terms, index, catalogue.Position(index)));
        var whole = new LinearLikelihood(design, likelihood);
        if (whole.Maximise([Start[0], .. new double[design[0].Length - 1], .. Start[1..]]) is not { } fit)
        {
            return null;
        }

        var shares = Array.ConvertAll(rows, index => (double)index / catalogue.Count);
        return new(terms, whole, fit, Allowance(Dispersion.Of(fit, shares, terms)));
    }
}
