using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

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
