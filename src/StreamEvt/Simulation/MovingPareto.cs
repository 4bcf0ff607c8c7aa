namespace StreamEvt.Simulation;

/// <summary>Model (7) of Durrieu, Grama, Pham and Tricot (2014), at times from 0 to 1.</summary>
internal static class MovingPareto
{
    private const double HeavyShare = 0.75;

    // The mixture's lighter part has a power that is higher by this much.
    private const double ExtraPower = 5;

    public static double Index(double time) => 0.5 + 0.25 * Math.Sin(Math.Tau * time);

    public static double Draw(double time, SeededRandom random)
    {
        var exponential = random.Exponential();
        var isHeavy = random.Uniform() < HeavyShare;
        return Math.Exp(exponential / (1 / Index(time) + (isHeavy ? 0 : ExtraPower)));
    }

    /// <summary>The true level of a risk.</summary>
    public static double Level(double time, double risk)
    {
        double Survival(double log) =>
            Math.Exp(-log / Index(time)) * (HeavyShare + (1 - HeavyShare) * Math.Exp(-ExtraPower * log));
        return Math.Exp(Solve.Root(log => Survival(log) / risk - 1, 0, 40));
    }
}
