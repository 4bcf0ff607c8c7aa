using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>
/// The autoregressive model of block maxima of Toulemonde (2008, chapter 4), and its forecasts. On the Gumbel scale
/// each maximum is α times the last, plus α times the logarithm of a positive α-stable variable.
/// </summary>
public sealed class ArFit
{
    // In the order location, scale, shape, alpha.
    private readonly double[] parameters;
    private readonly Lazy<double[,]> covariance;
    private readonly bool hasShape;
    private readonly double last;

    internal ArFit(ArParameters fit, long count, long pairs, double last, bool hasShape, Func<double[,]> covariance)
    {
        parameters = [fit.Location, fit.Scale, fit.Shape, fit.Alpha];
        (Status, Count, Pairs, this.last, this.hasShape, this.covariance) = (
            fit.Status,
            count,
            pairs,
            last,
            hasShape,
            new(covariance)
        );
    }

    /// <summary>Whether the fit can be relied on. With too few maxima, or no spread among them, the estimates are null.</summary>
    public TailStatus Status { get; }

    /// <summary>How many maxima it stands on.</summary>
    public long Count { get; }

    /// <summary>How many of them follow their true neighbour.</summary>
    public long Pairs { get; }

    /// <summary>The location of the maxima.</summary>
    public Estimate? Location => Parameter(0);

    /// <summary>The scale of the maxima.</summary>
    public Estimate? Scale => Parameter(1);

    /// <summary>The shape of the maxima; null for the Gumbel model, where it is 0.</summary>
    public Estimate? Shape => hasShape ? Parameter(2) : null;

    /// <summary>The dependence, as estimated. Forecasts use the nearest value from 0 to 0.98.</summary>
    public Estimate? Alpha => Parameter(3);

    /// <summary>The limiting chance that a maximum is extreme given that the last one was, which under this model is 0.</summary>
    public double? Chi => HasFit ? 0 : null;

    /// <summary>The strength of the dependence short of that limit, α/(2 - α) (Coles, Heffernan and Tawn 1999).</summary>
    public Estimate? ChiBar
    {
        get
        {
            static double? Of(double? alpha) =>
                alpha is { } known ? Math.Clamp(known, 0, 1) / (2 - Math.Clamp(known, 0, 1)) : null;
            return Alpha is { } alpha
                ? new(
                    Of(alpha.Value) ?? 0,
                    alpha.StandardError * 2 / Precise.Square(2 - Math.Clamp(alpha.Value, 0, 1)),
                    Of(alpha.Lower),
                    Of(alpha.Upper)
                )
                : null;
        }
    }

    internal double[,] Covariance => covariance.Value;

    private bool HasFit => parameters[1] > 0;

    /// <summary>The level that the maximum <paramref name="steps"/> blocks after the last one exceeds with the given chance.</summary>
    public Estimate? Level(double risk, long steps = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(steps, 1);
        if (!HasFit || risk is not (> 0 and < 1))
        {
            return null;
        }

        // The stable law moves with α in small steps, so the gradient is taken over a whole standard error.
        double At(double[] values) =>
            values[1] > 0 ? ArParameters.Of(values).Forecast(last, steps).Level(risk) : double.NaN;
        return Estimate.Normal(At(parameters), Sensitivity.Variance(At, parameters, Covariance, reach: 1));
    }

    /// <summary>The chance that the maximum <paramref name="steps"/> blocks after the last one exceeds <paramref name="value"/>.</summary>
    public double? Probability(double value, long steps = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(steps, 1);
        return HasFit ? ArParameters.Of(parameters).Forecast(last, steps).Survival(value) : null;
    }

    private Estimate? Parameter(int i) => HasFit ? Estimate.Normal(parameters[i], Covariance[i, i]) : null;
}

/// <summary>The parameters of an autoregressive model of maxima. A scale of 0 means that there is no fit.</summary>
internal struct ArParameters : ISyncable
{
    // A value at or beyond a fitted endpoint has no place on the Gumbel scale, so it gets a far one.
    private const double LowestGumbel = -3;
    private const double HighestGumbel = 20;

    public TailStatus Status;
    public double Location,
        Scale,
        Shape,
        Alpha;

    public readonly GeneralizedExtremeValue Marginal => new(Location, Scale, Shape);

    public static ArParameters Of(double[] values) =>
        new()
        {
            Location = values[0],
            Scale = values[1],
            Shape = values[2],
            Alpha = values[3],
        };

    public readonly double ToGumbel(double value) =>
        Shape == 0 ? Marginal.ToGumbel(value) : Math.Clamp(Marginal.ToGumbel(value), LowestGumbel, HighestGumbel);

    /// <summary>After h steps the model holds with α^h for α.</summary>
    public readonly ArForecast Forecast(double last, long steps)
    {
        var memory = Math.Pow(double.IsNaN(Alpha) ? 0 : Math.Clamp(Alpha, 0, LogStable.LargestAlpha), steps);
        return new(Marginal, memory * ToGumbel(last), LogStable.Near(memory));
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Status);
        codec.Sync(ref Location);
        codec.Sync(ref Scale);
        codec.Sync(ref Shape);
        codec.Sync(ref Alpha);
    }
}

/// <summary>The law of a coming maximum.</summary>
internal readonly record struct ArForecast(GeneralizedExtremeValue Marginal, double Carried, LogStable Innovation)
{
    public double Level(double risk) => Marginal.FromGumbel(Carried + Innovation.InverseSurvival(risk));

    public double Survival(double value) => Innovation.Survival(Marginal.ToGumbel(value) - Carried);

    /// <summary>Far out the innovation is exponential, so excesses over a level are generalized Pareto.</summary>
    public double Shortfall(double level) =>
        Marginal.Shape >= 1
            ? double.PositiveInfinity
            : level + Math.Max(0, Marginal.Scale + Marginal.Shape * (level - Marginal.Location)) / (1 - Marginal.Shape);
}
