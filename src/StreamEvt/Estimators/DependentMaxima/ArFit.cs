namespace StreamEvt.Estimators;

/// <summary>
/// The autoregressive model of block maxima of Toulemonde (2008, chapter 4), and its forecasts. On the Gumbel scale
/// each maximum is α times the last, plus α times the logarithm of a positive α-stable variable.
/// </summary>
public sealed class ArFit
{
    private const int LocationAt = 0;
    private const int ScaleAt = 1;
    private const int ShapeAt = 2;
    private const int AlphaAt = 3;

    private readonly double[] parameters;
    private readonly Lazy<double[,]> covariance;
    private readonly bool hasShape;
    private readonly double last;

    internal ArFit(ArParameters fit, long count, long pairs, double last, bool hasShape, Func<double[,]> covariance)
    {
        parameters = fit.ToArray();
        Status = fit.Status;
        Count = count;
        Pairs = pairs;
        this.last = last;
        this.hasShape = hasShape;
        this.covariance = new(covariance);
    }

    /// <summary>
    /// Whether the fit can be relied on. With too few maxima, or no spread among them, the estimates are null.
    /// </summary>
    public TailStatus Status { get; }

    /// <summary>How many maxima it stands on.</summary>
    public long Count { get; }

    /// <summary>How many of them follow their true neighbour.</summary>
    public long Pairs { get; }

    /// <summary>The location of the maxima.</summary>
    public Estimate? Location => Parameter(LocationAt);

    /// <summary>The scale of the maxima.</summary>
    public Estimate? Scale => Parameter(ScaleAt);

    /// <summary>The shape of the maxima; null for the Gumbel model, where it is 0.</summary>
    public Estimate? Shape => hasShape ? Parameter(ShapeAt) : null;

    /// <summary>The dependence, as estimated. Forecasts use the nearest value from 0 to 0.98.</summary>
    public Estimate? Alpha => Parameter(AlphaAt);

    /// <summary>
    /// The limiting chance that a maximum is extreme given that the last one was, which under this model is 0.
    /// </summary>
    public double? Chi => HasFit ? 0 : null;

    /// <summary>
    /// The strength of the dependence short of that limit, α/(2 - α) (Coles, Heffernan and Tawn 1999).
    /// </summary>
    public Estimate? ChiBar
    {
        get
        {
            if (Alpha is not { } alpha)
            {
                return null;
            }

            static double? Of(double? alpha) =>
                alpha is { } known ? Math.Clamp(known, 0, 1) / (2 - Math.Clamp(known, 0, 1)) : null;
            var standardError = alpha.StandardError * 2 / Precise.Square(2 - Math.Clamp(alpha.Value, 0, 1));
            return new(Of(alpha.Value) ?? 0, standardError, Of(alpha.Lower), Of(alpha.Upper));
        }
    }

    internal double[,] Covariance => covariance.Value;

    private bool HasFit => parameters[ScaleAt] > 0;

    /// <summary>
    /// The level that the maximum <paramref name="steps"/> blocks after the last one exceeds with the given chance.
    /// </summary>
    public Estimate? Level(double risk, long steps = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(steps, 1);
        if (!HasFit || risk is not (> 0 and < 1))
        {
            return null;
        }

        // The stable law moves with α in small steps, so the gradient is taken over a whole standard error.
        double At(double[] values) =>
            values[ScaleAt] > 0 ? ArParameters.Of(values).Forecast(last, steps).Level(risk) : double.NaN;
        return Estimate.Normal(At(parameters), Sensitivity.Variance(At, parameters, Covariance, reach: 1));
    }

    /// <summary>
    /// The chance that the maximum <paramref name="steps"/> blocks after the last one exceeds <paramref name="value"/>.
    /// </summary>
    public double? Probability(double value, long steps = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(steps, 1);
        return HasFit ? ArParameters.Of(parameters).Forecast(last, steps).Survival(value) : null;
    }

    private Estimate? Parameter(int i) => HasFit ? Estimate.Normal(parameters[i], Covariance[i, i]) : null;
}
