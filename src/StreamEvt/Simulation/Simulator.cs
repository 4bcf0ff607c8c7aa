using StreamEvt.Distributions;

namespace StreamEvt.Simulation;

/// <summary>A kind of simulated stream. Where one has a shape, that is its true tail index.</summary>
public enum SimulationKind
{
    /// <summary>Standard normal.</summary>
    Normal,

    /// <summary>Uniform from 0 to 1.</summary>
    Uniform,

    /// <summary>Standard exponential.</summary>
    Exponential,

    /// <summary>The exponential of a standard normal.</summary>
    Lognormal,

    /// <summary>The positive half of the logistic law.</summary>
    Logistic,

    /// <summary>Student's law with 1/shape degrees of freedom; by default 3.</summary>
    Student,

    /// <summary>Survival x^(-1/shape) from 1.</summary>
    Pareto,

    /// <summary>Distribution function exp(-x^(-1/shape)).</summary>
    Frechet,

    /// <summary>Survival 1/(1 + x^(1/shape)).</summary>
    Burr,

    /// <summary>Survival 1/(1 + (-x)^(1/shape)) up to 0, with a negative shape; by default -0.25.</summary>
    ReverseBurr,

    /// <summary>The exponential of shape times a gamma variable of order 2.</summary>
    LogGamma,

    /// <summary>Generalized Pareto with scale 1.</summary>
    Gpd,

    /// <summary>Standard Gumbel.</summary>
    Gumbel,

    /// <summary>Generalized extreme value with location 0 and scale 1.</summary>
    Gev,

    /// <summary>Model (7) of Durrieu, Grama, Pham and Tricot (2014): a Pareto mixture whose index goes once round a sine.</summary>
    MovingPareto,

    /// <summary>The Gumbel AR(1) process of Toulemonde (2008), with location 0 and scale 1.</summary>
    GumbelAr,

    /// <summary>Its extension to generalized extreme value margins.</summary>
    GevAr,

    /// <summary>Daily returns with clustered volatility: GARCH(1, 1) with Student innovations of 5 degrees of freedom.</summary>
    Returns,

    /// <summary>The prices that those returns give, from 100.</summary>
    Prices,

    /// <summary>Hourly methane in ppb, with a trend, seasons, a daily cycle, weather and a leak about every 2,000 hours.</summary>
    Methane,
}

/// <summary>Seeded streams with a known tail.</summary>
/// <param name="Kind">The kind of stream.</param>
/// <param name="Seed">The same seed gives the same values.</param>
public sealed record Simulator(SimulationKind Kind, long Seed = 1)
{
    /// <summary>The tail index, for the kinds that have one to choose. Null is 0.5, unless the kind says otherwise.</summary>
    public double? Shape { get; init; }

    /// <summary>The dependence of the autoregressive kinds, from 0 to below 1. The default is 0.5.</summary>
    public double Alpha
    {
        get;
        init => field = value is >= 0 and < 1 ? value : throw new ArgumentException("Alpha is from 0 to below 1.");
    } = 0.5;

    /// <summary>The first <paramref name="count"/> values.</summary>
    /// <exception cref="ArgumentException">The kind does not allow the shape.</exception>
    public IEnumerable<double> Values(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var shape = Shape
            ?? Kind switch
            {
                SimulationKind.Student => 1.0 / 3,
                SimulationKind.ReverseBurr => -0.25,
                _ => 0.5,
            };
        var heavy =
            Kind
            is SimulationKind.Student
                or SimulationKind.Pareto
                or SimulationKind.Frechet
                or SimulationKind.Burr
                or SimulationKind.LogGamma;
        if (!(Math.Abs(shape) <= 5) || (heavy && shape <= 0) || (Kind == SimulationKind.ReverseBurr && shape >= 0))
        {
            var range =
                heavy ? "above 0 and at most 5"
                : Kind == SimulationKind.ReverseBurr ? "below 0 and at least -5"
                : "from -5 to 5";
            throw new ArgumentException($"The shape of {Names.Of(Kind)} must be {range}.");
        }

        return Draw(count, shape);
    }

    private IEnumerable<double> Draw(int count, double shape)
    {
        var random = new SeededRandom(Seed);
        var values = Kind switch
        {
            SimulationKind.MovingPareto => Enumerable
                .Range(0, count)
                .Select(i => MovingPareto.Draw((i + 1.0) / count, random)),
            SimulationKind.GumbelAr => Feeds.GumbelAr(Alpha, random),
            SimulationKind.GevAr => Feeds.GumbelAr(Alpha, random).Select(gumbel => Precise.Grow(shape, gumbel)),
            SimulationKind.Returns => Feeds.Returns(random),
            SimulationKind.Prices => Feeds.Prices(random),
            SimulationKind.Methane => Feeds.Methane(random),
            _ => Enumerable.Range(0, count).Select(_ => Independent(shape, random)),
        };
        foreach (var value in values.Take(count))
        {
            yield return value;
        }
    }

    private double Independent(double shape, SeededRandom random) =>
        Kind switch
        {
            SimulationKind.Normal => random.Normal(),
            SimulationKind.Uniform => random.Uniform(),
            SimulationKind.Exponential => random.Exponential(),
            SimulationKind.Lognormal => Math.Exp(random.Normal()),
            SimulationKind.Logistic => Math.Log(2 / random.Uniform() - 1),
            SimulationKind.Student => random.Student(1 / shape),
            SimulationKind.Pareto => Math.Exp(shape * random.Exponential()),
            SimulationKind.Frechet => Math.Pow(random.Exponential(), -shape),
            SimulationKind.Burr => Math.Pow(1 / random.Uniform() - 1, shape),
            SimulationKind.ReverseBurr => -Math.Pow(1 / random.Uniform() - 1, shape),
            SimulationKind.LogGamma => Math.Exp(shape * (random.Exponential() + random.Exponential())),
            SimulationKind.Gpd => new GeneralizedPareto(shape, 1).InverseSurvival(random.Uniform()),
            SimulationKind.Gumbel => -Math.Log(random.Exponential()),
            SimulationKind.Gev => Precise.Grow(shape, -Math.Log(random.Exponential())),
            _ => throw new InvalidOperationException($"{Kind} is not a kind of simulation."),
        };
}
