using StreamEvt.Distributions;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>An estimator of a tail from the largest values of a sample.</summary>
/// <remarks>
/// To add your own, derive from this class and override <see cref="FitCore"/>. It gains levels, probabilities and
/// intervals, and serves in the Rx operators and in <see cref="Analysis.TailAnalysis"/>. One instance serves many
/// samples and threads, so it must keep no state.
/// </remarks>
public abstract class TailEstimator
{
    /// <summary>Makes an estimator with a short name, for results and messages.</summary>
    protected TailEstimator(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
    }

    /// <summary>Hill's (1975) estimator, for heavy tails, with Weissman's quantiles.</summary>
    public static TailEstimator Hill { get; } = new HillEstimator();

    /// <summary>Hill's estimator less its leading bias (Caeiro, Gomes and Pestana 2005).</summary>
    public static TailEstimator ReducedBiasHill { get; } = new ReducedBiasHillEstimator();

    /// <summary>The moment estimator of Dekkers, Einmahl and de Haan (1989), for any shape.</summary>
    public static TailEstimator Moment { get; } = new MomentEstimator();

    /// <summary>
    /// The slope of the generalized quantile plot (Beirlant, Vynckier and Teugels 1996), for any shape.
    /// </summary>
    public static TailEstimator Uh { get; } = new UhEstimator();

    /// <summary>Pickands's (1975) estimator, for any shape, from the values of rank k, 2k and 4k.</summary>
    public static TailEstimator Pickands { get; } = new PickandsEstimator("pickands", 2, 2);

    /// <summary>
    /// The kernel estimator of Csörgő, Deheuvels and Mason (1985), for heavy tails, with the biweight over the k
    /// largest values.
    /// </summary>
    public static TailEstimator Kernel { get; } = new KernelEstimator();

    /// <summary>Its extension to any shape by Groeneboom, Lopuhaä and de Wolf (2003).</summary>
    public static TailEstimator GeneralKernel { get; } = new GeneralKernelEstimator();

    /// <summary>The negative Hill estimator, for shapes below -1/2.</summary>
    public static TailEstimator NegativeHill { get; } = new NegativeHillEstimator();

    /// <summary>The generalized Pareto law by maximum likelihood.</summary>
    public static TailEstimator GpdLikelihood { get; } = new LikelihoodEstimator();

    /// <summary>
    /// The likelihood fit that ignores censoring, with its shape divided by the uncensored share. With nothing censored
    /// it is <see cref="GpdLikelihood"/>.
    /// </summary>
    public static TailEstimator GpdAdaptedLikelihood { get; } = new AdaptedLikelihoodEstimator();

    /// <summary>The generalized Pareto law by probability-weighted moments, for shapes below 1/2.</summary>
    public static TailEstimator GpdWeightedMoments { get; } = new WeightedMomentsEstimator();

    /// <summary>The generalized Pareto law by moments, for shapes below 1/4.</summary>
    public static TailEstimator GpdMoments { get; } = new MomentsEstimator();

    /// <summary>The generalized Pareto law from the median and the upper quartile of the excesses.</summary>
    public static TailEstimator GpdPickands { get; } = new QuartileEstimator();

    /// <summary>
    /// One scoring step from a moment estimate (Toulemonde 2008), which in large samples is as good as the likelihood's
    /// maximum.
    /// </summary>
    public static TailEstimator GpdOneStep { get; } = new OneStepEstimator();

    /// <summary>Every estimator above.</summary>
    public static IReadOnlyList<TailEstimator> All { get; } =
    [
        Hill,
        ReducedBiasHill,
        Kernel,
        Moment,
        Uh,
        GeneralKernel,
        Pickands,
        NegativeHill,
        GpdLikelihood,
        GpdAdaptedLikelihood,
        GpdOneStep,
        GpdWeightedMoments,
        GpdMoments,
        GpdPickands,
    ];

    /// <summary>The name that the command line takes.</summary>
    public string Name { get; }

    /// <summary>
    /// Whether it holds only for positive shapes, as Hill's does. An analysis then warns of a lighter tail.
    /// </summary>
    public virtual bool NeedsHeavyTail => false;

    /// <summary>
    /// Whether <see cref="FitCore"/> can take a threshold that lies between two values of the sample. If not,
    /// <see cref="FitAbove"/> takes the next value down.
    /// </summary>
    protected virtual bool TakesAnyThreshold => false;

    /// <summary>
    /// Yun's (2002) form of Pickands's estimator, from the values of rank k, uk, vk and uvk. Both factors are above 1
    /// and at most 100.
    /// </summary>
    public static TailEstimator Yun(double u, double v) =>
        u is > 1 and <= 100 && v is > 1 and <= 100
            ? new PickandsEstimator("yun", u, v)
            : throw new ArgumentException("Yun's factors are above 1 and at most 100.");

    /// <summary>Estimates the tail from the <paramref name="k"/> largest values.</summary>
    public TailFit Fit(TailSample sample, int k)
    {
        ArgumentNullException.ThrowIfNull(sample);
        if (k < Gpd.LeastExcesses)
        {
            var message = $"k = {k} leaves too few excesses: a fit needs at least {Gpd.LeastExcesses}.";
            return Failure(sample, k, TailStatus.TooFewExcesses, message);
        }

        if (ValuesUsed(k) > sample.Descending.Length)
        {
            var message = $"k = {k} needs {ValuesUsed(k)} values, and there are {sample.Descending.Length}.";
            return Failure(sample, k, TailStatus.TooFewExcesses, message);
        }

        return FitCore(sample, k, sample.Descending[k]);
    }

    /// <summary>
    /// Estimates the tail from all the values that the sample has kept, of which the least is the threshold.
    /// </summary>
    public TailFit Fit(TailSample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return Fit(sample, LargestK(sample, sample.Values.Count));
    }

    /// <summary>Estimates the tail from the values strictly above a threshold.</summary>
    public TailFit FitAbove(TailSample sample, double threshold)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var above = sample.CountAbove(threshold);
        if (above < Gpd.LeastExcesses)
        {
            return TooFewAbove(sample, threshold, above);
        }

        return TakesAnyThreshold
            ? FitCore(sample, above, threshold)
            : Fit(sample, LargestK(sample, Math.Min(above + 1, sample.Descending.Length)));
    }

    /// <summary>Estimates the tail from where a rule says that it starts.</summary>
    public TailFit Fit(TailSample sample, ThresholdChoice choice)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(choice);
        return choice.K is { } k
            ? Fit(sample, LargestK(sample, k + 1))
            : Failure(sample, 0, choice.Status, choice.Reason);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>
    /// The k that goes with a tail of so many values, threshold included. It is the inverse of
    /// <see cref="ValuesUsed"/>, so override the two together.
    /// </summary>
    protected internal virtual int LargestK(TailSample sample, int values) => values - 1;

    /// <summary>How many of the largest values the estimate at k reads: by default k + 1, and never fewer.</summary>
    protected virtual long ValuesUsed(int k) => k + 1L;

    /// <summary>Makes the estimate, and returns it through <c>Success</c> or <see cref="Failure"/>.</summary>
    /// <param name="sample">
    /// Holds at least <see cref="ValuesUsed"/> values, unless <see cref="TakesAnyThreshold"/>. Some may be censored,
    /// and it may be only the top of a larger sample.
    /// </param>
    /// <param name="k">How many of the largest values form the tail; at least 3.</param>
    /// <param name="threshold">The next value down, or the threshold that was asked for.</param>
    protected abstract TailFit FitCore(TailSample sample, int k, double threshold);

    /// <summary>
    /// The result where the method does not apply, with the kind of failure and its cause in plain words.
    /// </summary>
    protected TailFit Failure(TailSample sample, int k, TailStatus status, string message)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return new()
        {
            Method = Name,
            Status = status,
            Message = message,
            Count = sample.Count,
            K = k,
        };
    }

    /// <summary>
    /// The result of an estimate. Its intervals come from applying the estimator to seeded draws from the fitted law,
    /// when they are first needed. A shape that is not finite, or a scale that is not positive, makes it a failure.
    /// </summary>
    /// <param name="sample">The sample.</param>
    /// <param name="k">How many of its values lie above the threshold.</param>
    /// <param name="threshold">Where the tail starts.</param>
    /// <param name="shape">The tail index.</param>
    /// <param name="scale">The scale of the excesses. For a Pareto tail it is the shape times the threshold.</param>
    /// <param name="shapeVariance">The variance of the shape, if a formula gives it.</param>
    /// <param name="caution">A reason to doubt this estimate, in plain words.</param>
    protected TailFit Success(
        TailSample sample,
        int k,
        double threshold,
        double shape,
        double scale,
        double? shapeVariance = null,
        string? caution = null
    )
    {
        ArgumentNullException.ThrowIfNull(sample);
        return Success(sample, k, threshold, (shape, scale), covariance: null, shapeVariance, caution);
    }

    /// <summary>As above, where a formula may give the whole covariance and spare the simulation.</summary>
    private protected TailFit Success(
        TailSample sample,
        int k,
        double threshold,
        (double Shape, double Scale) found,
        Covariance2? covariance,
        double? shapeVariance = null,
        string? caution = null
    )
    {
        if (!double.IsFinite(found.Shape) || found.Scale is not (> 0 and < double.PositiveInfinity))
        {
            const string Message = "The formula has no valid result here, as happens when the largest values are tied.";
            return Failure(sample, k, TailStatus.NotApplicable, Message);
        }

        var law = new GeneralizedPareto(found.Shape, found.Scale);
        return new()
        {
            Method = Name,
            Status = TailStatus.Ok,
            Message = caution,
            Count = sample.Count,
            K = k,
            Threshold = threshold,
            Rate = sample.Rate(k),
            Law = law,
            ShapeVariance = shapeVariance,
            Spread = new(() => covariance ?? Simulate(law, threshold, k, sample.Count).WithFirst(shapeVariance)),
        };
    }

    private protected TailFit TooFewAbove(TailSample sample, double threshold, int excesses) =>
        Failure(sample, excesses, TailStatus.TooFewExcesses, Gpd.TooFew(threshold, excesses));

    /// <summary>
    /// The covariance of the estimates over draws from a law. A large k is simulated smaller, and scaled.
    /// </summary>
    private Covariance2 Simulate(GeneralizedPareto law, double threshold, int k, long count)
    {
        var random = new SeededRandom(k);
        var simulatedK = Math.Min(k, TailSimulation.LargestK);
        var fits = new List<GeneralizedPareto>();
        for (var run = 0; run < TailSimulation.Runs; run++)
        {
            var top = TailSimulation.DrawTop(law, threshold, simulatedK, ValuesUsed(simulatedK), random);
            if (FitCore(new(top, count), simulatedK, threshold).Law is { } again)
            {
                fits.Add(again);
            }
        }

        return TailSimulation.Covariance(fits).Over((double)k / simulatedK);
    }
}
