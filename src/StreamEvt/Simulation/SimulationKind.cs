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

    /// <summary>
    /// Model (7) of Durrieu, Grama, Pham and Tricot (2014): a Pareto mixture whose index goes once round a sine.
    /// </summary>
    MovingPareto,

    /// <summary>The Gumbel AR(1) process of Toulemonde (2008), with location 0 and scale 1.</summary>
    GumbelAr,

    /// <summary>Its extension to generalized extreme value margins.</summary>
    GevAr,

    /// <summary>
    /// Daily returns with clustered volatility: GARCH(1, 1) with Student innovations of 5 degrees of freedom.
    /// </summary>
    Returns,

    /// <summary>The prices that those returns give, from 100.</summary>
    Prices,

    /// <summary>
    /// Hourly methane in ppb, with a trend, seasons, a daily cycle, weather and a leak about every 2,000 hours.
    /// </summary>
    Methane,

    /// <summary>
    /// Methane in ppm each minute, at a site that leaks every few hours in a wandering wind. The values are those of
    /// one sensor, and <see cref="Simulator.Site"/> gives a ring of them.
    /// </summary>
    Site,
}
