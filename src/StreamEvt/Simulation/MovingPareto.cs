namespace StreamEvt.Simulation;

/// <summary>Model (7) of Durrieu, Grama, Pham and Tricot (2014), at times from 0 to 1.</summary>
internal static class MovingPareto
{
    private const double HeavyShare = 0.75;

    public static double Index(double time) => 0.5 + 0.25 * Math.Sin(Math.Tau * time);

    public static double Draw(double time, SeededRandom random) =>
        Math.Exp(random.Exponential() / (1 / Index(time) + (random.Uniform() < HeavyShare ? 0 : 5)));

    /// <summary>The true level of a risk.</summary>
    public static double Level(double time, double risk) =>
        Math.Exp(
            Solve.Root(
                log => Math.Exp(-log / Index(time)) * (HeavyShare + (1 - HeavyShare) * Math.Exp(-5 * log)) / risk - 1,
                0,
                40
            )
        );
}
