using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// The generalized extreme value law of a series' block maxima, or minima. Risks are per block. A fit by likelihood
/// finds a trend in the location, and allows for it.
/// </summary>
public sealed class MaximaAnalysis : LawAnalysis
{
    private const int LeastComfortableCount = 25;

    private readonly TermCatalogue catalogue;

    // Null where the steady fit says all.
    private readonly MaximaLaw? law;

    private MaximaAnalysis(PreparedSeries series, MaximaOptions options)
        : base(series)
    {
        catalogue = new(series, options.Terms);
        var byLikelihood = options.Method == MaximaMethod.Likelihood;
        GevFit Steady(TailSample maxima) =>
            byLikelihood ? Gev.Likelihood(maxima, options.IsGumbel) : Gev.WeightedMoments(maxima, options.IsGumbel);

        Fit = Steady(Whole);
        var tested =
            byLikelihood && Fit.Law is { } start ? MaximaLaw.Of(series, catalogue, start, options.IsGumbel) : null;
        Terms = tested?.Tests ?? [];
        if (tested is { IsPlain: false })
        {
            law = tested;
            Fit = Steady(AtDate(keepsSeason: false)) is { Law: not null } atDate ? atDate : Fit;
        }
    }

    /// <summary>The steady fit of the maxima, as brought to the date. For the lower tail it is of the negated values.</summary>
    public GevFit Fit { get; }

    /// <summary>The location at the date, in the unit of the prepared values.</summary>
    public Estimate? Location => Series.Signed(law?.Location ?? Fit.Location);

    /// <summary>The log-likelihood, for likelihood methods.</summary>
    public double? LogLikelihood => law?.LogLikelihood ?? Fit.LogLikelihood;

    /// <inheritdoc/>
    public override DateTimeOffset? AsOf => catalogue.Date;

    /// <inheritdoc/>
    public override IReadOnlyList<TermTest> Terms { get; }

    /// <inheritdoc/>
    public override double Dispersion => law?.Dispersion ?? 1;

    /// <inheritdoc/>
    public override string Method => Fit.Method;

    /// <inheritdoc/>
    public override TailStatus Status => Fit.Status;

    /// <inheritdoc/>
    public override string? Failure => Fit.Law is null ? Fit.Message : null;

    /// <inheritdoc/>
    public override Estimate? Shape => law?.Shape ?? Fit.Shape;

    /// <inheritdoc/>
    public override Estimate? Scale => law?.Scale ?? Fit.Scale;

    /// <inheritdoc/>
    public override Estimate? Endpoint => law is { IsMixed: true } ? null : InUsersTerms(Fit.Endpoint);

    /// <inheritdoc/>
    public override IReadOnlyList<AnalysisWarning> Warnings =>
        field ??= [.. Warn(), .. catalogue.Warnings(Terms, ModelPart.Location)];

    /// <summary>Analyses the maxima of a series.</summary>
    /// <param name="series">
    /// A series with a <see cref="SeriesOptions.Block"/>, or whose values are maxima already.
    /// </param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <exception cref="ArgumentException">A date is given, and the series has no times.</exception>
    public static MaximaAnalysis Of(PreparedSeries series, MaximaOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(series);
        return new(series, options ?? new());
    }

    private protected override (Estimate? Level, Estimate? Profile, double? Shortfall) OrientedLevel(double risk) =>
        law?.Level(risk) is { } level ? (level, level, null) : (Fit.Level(risk), Fit.ProfileLevel(risk), null);

    private protected override Estimate? OrientedProbability(double value) =>
        law?.Probability(value) ?? Fit.Probability(value);

    private protected override IEnumerable<DiagnosticPlot> MakePlots()
    {
        if (Fit.Law is not { } steady)
        {
            return [];
        }

        Estimate? Fitted(double risk) => law?.Level(risk) ?? Fit.Level(risk);
        var levels = FitPlots.ReturnLevels(AtDate(keepsSeason: true), Series.Oriented.Count, Fitted, rate: 1, Axes);
        return [.. FitPlots.Of(AtDate(keepsSeason: false), steady), levels];
    }

    private TailSample AtDate(bool keepsSeason) =>
        law is null
            ? Whole
            : Series.ToSample([.. Series.Oriented.Select((maximum, i) => law.AtDate(i, maximum.Value, keepsSeason))]);

    private IEnumerable<AnalysisWarning> Warn()
    {
        if (Fit.Message is { } caution)
        {
            yield return new(WarningKind.Caution, caution);
        }

        if (Whole.Count < LeastComfortableCount)
        {
            yield return new(
                WarningKind.FewValues,
                $"There are only {Whole.Count} maxima, so the intervals are rough."
            );
        }
    }
}
