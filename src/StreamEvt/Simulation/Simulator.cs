using StreamEvt.Distributions;

namespace StreamEvt.Simulation;

/// <summary>Seeded streams with a known tail.</summary>
/// <param name="Kind">The kind of stream.</param>
/// <param name="Seed">The same seed gives the same values.</param>
public sealed record Simulator(SimulationKind Kind, long Seed = 1)
{
    /// <summary>
    /// The tail index, for the kinds that have one to choose. Null is 0.5, unless the kind says otherwise.
    /// </summary>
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
        var shape = Shape ?? DefaultShape();
        CheckShape(shape);
        return Draw(count, shape);
    }

    /// <summary>
    /// The true leaks within the first <paramref name="count"/> values. Only methane and a site have any.
    /// </summary>
    public IEnumerable<SimulatedLeak> Leaks(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var leaks = Kind switch
        {
            SimulationKind.Methane => MethaneLeaks(count),
            SimulationKind.Site => SiteFeed.Leaks(Seed).TakeWhile(leak => leak.First < count),
            _ => [],
        };
        return leaks.Select(leak => leak with { Last = Math.Min(leak.Last, count - 1) });
    }

    /// <summary>The first <paramref name="count"/> minutes of a ring of sensors, with the wind.</summary>
    /// <exception cref="InvalidOperationException">The kind is not <see cref="SimulationKind.Site"/>.</exception>
    public IEnumerable<SiteMinute> Site(int count, int sensors)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfLessThan(sensors, 1);
        return Kind == SimulationKind.Site
            ? SiteFeed.Minutes(Seed, sensors).Take(count)
            : throw new InvalidOperationException($"A simulation of {Names.Of(Kind)} has no site.");
    }

    private IEnumerable<SimulatedLeak> MethaneLeaks(int count)
    {
        foreach (var hour in Feeds.Methane(new(Seed)).Take(count))
        {
            if (hour.Begun is { } leak)
            {
                yield return leak;
            }
        }
    }

    private double DefaultShape() =>
        Kind switch
        {
            SimulationKind.Student => 1.0 / 3,
            SimulationKind.ReverseBurr => -0.25,
            _ => 0.5,
        };

    private void CheckShape(double shape)
    {
        var (isAllowed, range) = Kind switch
        {
            SimulationKind.Student
            or SimulationKind.Pareto
            or SimulationKind.Frechet
            or SimulationKind.Burr
            or SimulationKind.LogGamma => (shape is > 0 and <= 5, "above 0 and at most 5"),
            SimulationKind.ReverseBurr => (shape is < 0 and >= -5, "below 0 and at least -5"),
            _ => (shape is >= -5 and <= 5, "from -5 to 5"),
        };
        if (!isAllowed)
        {
            throw new ArgumentException($"The shape of {Names.Of(Kind)} must be {range}.");
        }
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
            SimulationKind.Methane => Feeds.Methane(random).Select(hour => hour.Value),
            SimulationKind.Site => SiteFeed.Minutes(Seed, sensors: 1).Select(minute => minute.Values[0]),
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
