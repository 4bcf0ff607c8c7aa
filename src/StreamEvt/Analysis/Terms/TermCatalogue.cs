using StreamEvt.Seasons;

namespace StreamEvt.Analysis;

/// <summary>The terms that a series can be given, and where its values and the date of its levels lie along it.</summary>
internal sealed class TermCatalogue
{
    private const double ValuesPerHarmonic = 2.9;
    private const int RowsPerPiece = 10;
    private const double FarBeyondRecord = 0.25;

    // Shorter pieces of a curve would follow the seasons of a record that has seen them come round.
    private const double YearsPerPiece = 2;
    private const double YearsToShowSeasons = 1.5;

    private static readonly int[] Pieces = [1, 2, 4, 8];

    private readonly PreparedSeries series;
    private readonly List<AnalysisWarning> warnings = [];

    public TermCatalogue(PreparedSeries series, TermOptions options)
    {
        this.series = series;
        Trend = options.Trend;
        if (options.Date is not null && Values is [{ Ticks: Clock.None }, ..])
        {
            throw new ArgumentException("Levels for a date need readings with times.");
        }

        Date = IsTimed ? options.Date ?? Values[^1].Time : null;
        DatePosition = Date is { } date ? (date.UtcTicks - Values[0].Ticks) / Ticks : 1;
        Line = Term.Line(IsTimed ? Years : Count - 1);
        Sought = options.Seasons is null ? [.. Cycle.Usual.Select(Season).OfType<Term>()] : [];
        foreach (var period in options.Seasons ?? [])
        {
            Ask(
                Season(period),
                $"The season of {period} is left out: the values are too sparse or too few to show it."
            );
        }

        foreach (var (place, covariate) in series.Covariates.Index())
        {
            double Measured(int index) => PreparedSeries.CovariateOf(Values[index], place);
            Ask(Term.Of(covariate, Measured, Count), $"The covariate {covariate.Name} is left out: it never varies.");
        }
    }

    public Trend Trend { get; }

    public DateTimeOffset? Date { get; }

    public double DatePosition { get; }

    public int Count => Values.Count;

    public Term Line { get; }

    /// <summary>The seasons and covariates that are fitted whatever their tests say.</summary>
    public List<Term> Asked { get; } = [];

    /// <summary>The seasons that are fitted if their tests find them.</summary>
    public IReadOnlyList<Term> Sought { get; }

    /// <summary>The yearly cycle, if the record shows it come round.</summary>
    public Term? Year => Years >= YearsToShowSeasons ? Season(Cycle.Year) : null;

    private List<Reading> Values => series.Oriented;

    private bool IsTimed => series.IsTimed;

    private double Ticks => IsTimed ? Values[^1].Ticks - Values[0].Ticks : 0;

    private double Years => Ticks / Cycle.Year.Ticks;

    public double Position(int index) =>
        IsTimed ? (Values[index].Ticks - Values[0].Ticks) / Ticks : index / Math.Max(1, Count - 1.0);

    /// <summary>Ever more flexible trends, each of which holds those before it.</summary>
    public Term[] Trends(int rows)
    {
        bool Suits(int pieces) =>
            rows >= RowsPerPiece * (pieces + 1)
            && (Years < YearsToShowSeasons || Years >= YearsPerPiece * (pieces + 1));
        return [Line, .. Pieces.Where(Suits).Select(Term.Curve)];
    }

    /// <summary>
    /// The indices of at most so many values, one from each equal stretch. An even stride could keep step with a cycle.
    /// </summary>
    public int[] Thinned(int most) =>
        Count <= most
            ? [.. Enumerable.Range(0, Count)]
            : [.. Enumerable.Range(0, most).Select(i => (int)((i + SeededRandom.UniformAt(i + 1)) * Count / most))];

    public IEnumerable<AnalysisWarning> Warnings(IReadOnlyList<TermTest> tests, ModelPart part)
    {
        foreach (var warning in warnings)
        {
            yield return warning;
        }

        foreach (var term in Asked.Where(term => !tests.Any(test => test.Part == part && test.Name == term.Name)))
        {
            yield return new(
                WarningKind.TermLeftOut,
                $"The extremes cannot settle the effect of {term.Name}, so it is left out."
            );
        }

        if (DatePosition is < 0 or > 1 && series.BaselineAt(Date) is not null)
        {
            yield return new(
                WarningKind.FarDate,
                "A baseline is not forecast: the levels stand on the nearest one of the record."
            );
        }

        var isFar = DatePosition is < -FarBeyondRecord or > 1 + FarBeyondRecord;
        if (isFar && tests.Any(test => test is { Kind: TermKind.Trend, IsUsed: true }))
        {
            yield return new(
                WarningKind.FarDate,
                "The date lies far outside the record. The intervals take it that the trend goes on unchanged."
            );
        }
    }

    private void Ask(Term? term, string otherwise)
    {
        if (term is null)
        {
            warnings.Add(new(WarningKind.TermLeftOut, otherwise));
        }
        else
        {
            Asked.Add(term);
        }
    }

    /// <summary>Null where the values cannot show the cycle.</summary>
    private Term? Season(Extent period)
    {
        var cycle = new Cycle(period);
        var record = cycle.IsTimed ? Ticks : Count;
        var valuesPerCycle = cycle.Length / (cycle.IsTimed ? series.Sampling.UsualStep : 1);
        var harmonics = (int)Math.Min(2, valuesPerCycle / ValuesPerHarmonic);
        double Turns(int index) => (cycle.IsTimed ? Values[index].Ticks : index) / cycle.Length;
        return harmonics > 0 && record >= cycle.Length
            ? Term.Season(period, Turns, harmonics, cycle.Length / record)
            : null;
    }
}
