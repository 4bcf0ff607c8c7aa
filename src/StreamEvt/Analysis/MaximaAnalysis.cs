using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>The generalized extreme value law of a series' block maxima, or minima. Risks are per block.</summary>
public sealed class MaximaAnalysis : LawAnalysis
{
    private const int LeastComfortableCount = 25;

    private MaximaAnalysis(PreparedSeries series, MaximaOptions options)
        : base(series) =>
        Fit =
            options.Method == MaximaMethod.Likelihood
                ? Gev.Likelihood(Whole, options.IsGumbel)
                : Gev.WeightedMoments(Whole, options.IsGumbel);

    /// <summary>The fit that the levels come from. For the lower tail it is of the negated values.</summary>
    public GevFit Fit { get; }

    /// <summary>The location, in the unit of the values.</summary>
    public Estimate? Location => Series.Signed(Fit.Location);

    /// <inheritdoc/>
    public override string Method => Fit.Method;

    /// <inheritdoc/>
    public override TailStatus Status => Fit.Status;

    /// <inheritdoc/>
    public override string? Failure => Fit.Law is null ? Fit.Message : null;

    /// <inheritdoc/>
    public override Estimate? Shape => Fit.Shape;

    /// <inheritdoc/>
    public override Estimate? Scale => Fit.Scale;

    /// <inheritdoc/>
    public override Estimate? Endpoint => Series.Signed(Fit.Endpoint);

    /// <inheritdoc/>
    public override IReadOnlyList<AnalysisWarning> Warnings => field ??= [.. Warn()];

    /// <summary>Analyses the maxima of a series.</summary>
    /// <param name="series">
    /// A series with a <see cref="SeriesOptions.Block"/>, or whose values are maxima already.
    /// </param>
    /// <param name="options">The settings; null for the defaults.</param>
    public static MaximaAnalysis Of(PreparedSeries series, MaximaOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(series);
        return new(series, options ?? new());
    }

    private protected override (Estimate? Level, Estimate? Profile, double? Shortfall) OrientedLevel(double risk) =>
        (Fit.Level(risk), Fit.ProfileLevel(risk), null);

    private protected override Estimate? OrientedProbability(double value) => Fit.Probability(value);

    private protected override IEnumerable<DiagnosticPlot> MakePlots() => FitPlots.Of(Whole, Fit);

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
