using StreamEvt.Distributions;
using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>An estimator of a tail from the largest values of a sample. The same instances serve whole samples and streams.</summary>
public abstract class TailEstimator
{
    private const int Simulations = 400;
    private const int LargestSimulatedK = 400;

    private protected TailEstimator(string name) => Name = name;

    /// <summary>Hill's (1975) estimator, for heavy tails, with Weissman's quantiles.</summary>
    public static TailEstimator Hill { get; } = new HillEstimator();

    /// <summary>Hill's estimator less its leading bias (Caeiro, Gomes and Pestana 2005).</summary>
    public static TailEstimator ReducedBiasHill { get; } = new ReducedBiasHillEstimator();

    /// <summary>The moment estimator of Dekkers, Einmahl and de Haan (1989), for any shape.</summary>
    public static TailEstimator Moment { get; } = new MomentEstimator();

    /// <summary>The slope of the generalized quantile plot (Beirlant, Vynckier and Teugels 1996), for any shape.</summary>
    public static TailEstimator Uh { get; } = new UhEstimator();

    /// <summary>Pickands's (1975) estimator, for any shape, from the values of rank k, 2k and 4k.</summary>
    public static TailEstimator Pickands { get; } = new PickandsEstimator("pickands", 2, 2);

    /// <summary>The kernel estimator of Csörgő, Deheuvels and Mason (1985), for heavy tails, with the biweight over the k largest values.</summary>
    public static TailEstimator Kernel { get; } = new KernelEstimator(general: false);

    /// <summary>Its extension to any shape by Groeneboom, Lopuhaä and de Wolf (2003).</summary>
    public static TailEstimator GeneralKernel { get; } = new KernelEstimator(general: true);

    /// <summary>The negative Hill estimator, for shapes below -1/2.</summary>
    public static TailEstimator NegativeHill { get; } = new NegativeHillEstimator();

    /// <summary>The generalized Pareto law by maximum likelihood.</summary>
    public static TailEstimator GpdLikelihood { get; } = new LikelihoodEstimator();

    /// <summary>The likelihood fit that ignores censoring, with its shape divided by the uncensored share. With nothing censored it is <see cref="GpdLikelihood"/>.</summary>
    public static TailEstimator GpdAdaptedLikelihood { get; } = new AdaptedLikelihoodEstimator();

    /// <summary>The generalized Pareto law by probability-weighted moments, for shapes below 1/2.</summary>
    public static TailEstimator GpdWeightedMoments { get; } = new WeightedMomentsEstimator();

    /// <summary>The generalized Pareto law by moments, for shapes below 1/4.</summary>
    public static TailEstimator GpdMoments { get; } = new MomentsEstimator();

    /// <summary>The generalized Pareto law from the median and the upper quartile of the excesses.</summary>
    public static TailEstimator GpdPickands { get; } = new QuartileEstimator();

    /// <summary>One scoring step from a moment estimate (Toulemonde 2008), which in large samples is as good as the likelihood's maximum.</summary>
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

    /// <summary>Yun's (2002) form of Pickands's estimator, from the values of rank k, uk, vk and uvk. Both factors are above 1 and at most 100.</summary>
    public static TailEstimator Yun(double u, double v) =>
        u is > 1 and <= 100 && v is > 1 and <= 100
            ? new PickandsEstimator("yun", u, v)
            : throw new ArgumentException("Yun's factors are above 1 and at most 100.");

    /// <summary>Estimates the tail from the <paramref name="k"/> largest values.</summary>
    public TailFit Fit(TailSample sample, int k)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return k < Gpd.LeastExcesses
                ? Failure(
                    sample,
                    k,
                    TailStatus.TooFewExcesses,
                    $"k = {k} leaves too few excesses: a fit needs at least {Gpd.LeastExcesses}."
                )
            : ValuesUsed(k) > sample.Descending.Length
                ? Failure(
                    sample,
                    k,
                    TailStatus.TooFewExcesses,
                    $"k = {k} needs {ValuesUsed(k)} values, and there are {sample.Descending.Length}."
                )
            : Estimate(sample, k, sample.Descending[k]);
    }

    /// <summary>Estimates the tail from all the values that the sample has kept, of which the least is the threshold.</summary>
    public TailFit Fit(TailSample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return Fit(sample, LargestK(sample.Values.Count, sample));
    }

    /// <summary>Estimates the tail from the values strictly above a threshold.</summary>
    public TailFit FitAbove(TailSample sample, double threshold)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var above = sample.CountAbove(threshold);
        return above < Gpd.LeastExcesses
                ? Failure(sample, above, TailStatus.TooFewExcesses, Gpd.TooFew(threshold, above))
            : this is ExcessEstimator ? Estimate(sample, above, threshold)
            : Fit(sample, LargestK(Math.Min(above + 1, sample.Descending.Length), sample));
    }

    /// <summary>Estimates the tail from where a rule says that it starts.</summary>
    public TailFit Fit(TailSample sample, Thresholds.ThresholdChoice choice)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(choice);
        return choice.K is { } k
            ? Fit(sample, LargestK(k + 1, sample))
            : Failure(sample, 0, choice.Status, choice.Reason);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>The k that goes with a tail of so many values, threshold included.</summary>
    internal virtual int LargestK(int values, TailSample sample) => values - 1;

    private protected virtual long ValuesUsed(int k) => k + 1L;

    private protected abstract TailFit Estimate(TailSample sample, int k, double threshold);

    private protected TailFit Failure(TailSample sample, int k, TailStatus status, string message) =>
        new()
        {
            Method = Name,
            Status = status,
            Message = message,
            Count = sample.Count,
            K = k,
        };

    /// <summary>
    /// A fit whose covariance, where <paramref name="covariance"/> is null, is simulated under the fitted law when it
    /// is first needed, and scaled to <paramref name="shapeVariance"/> if that is known.
    /// </summary>
    private protected TailFit Success(
        TailSample sample,
        int k,
        double threshold,
        (double Shape, double Scale) found,
        double? shapeVariance = null,
        Covariance2? covariance = null,
        string? caution = null
    )
    {
        if (!double.IsFinite(found.Shape) || found.Scale is not (> 0 and < double.PositiveInfinity))
        {
            return Failure(
                sample,
                k,
                TailStatus.NotApplicable,
                "The formula has no valid result here, as happens when the largest values are tied."
            );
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

    private Covariance2 Simulate(GeneralizedPareto law, double threshold, int k, long count)
    {
        var (random, small, fits) = (
            new SeededRandom(k),
            Math.Min(k, LargestSimulatedK),
            new List<GeneralizedPareto>()
        );
        for (var run = 0; run < Simulations; run++)
        {
            // The largest of n uniform values lie as the arrivals of a Poisson process do.
            var (values, sum) = (new double[ValuesUsed(small)], 0.0);
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = sum += random.Exponential();
            }

            var anchor = values[small];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = threshold + law.Scale * Precise.Grow(law.Shape, Math.Log(anchor / values[i]));
            }

            if (Estimate(new(values, count), small, threshold).Law is { } again)
            {
                fits.Add(again);
            }
        }

        if (fits.Count < Simulations / 2)
        {
            return Covariance2.Unknown;
        }

        var (shape, scale) = (fits.Average(fit => fit.Shape), fits.Average(fit => fit.Scale));
        return new Covariance2(
            fits.Average(fit => Precise.Square(fit.Shape - shape)),
            fits.Average(fit => (fit.Shape - shape) * (fit.Scale - scale)),
            fits.Average(fit => Precise.Square(fit.Scale - scale))
        ).Over((double)k / small);
    }
}
