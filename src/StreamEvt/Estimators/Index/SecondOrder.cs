using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>How a heavy tail departs from Pareto's: Hill's relative bias at k is about β·(n/k)^ρ / (1 - ρ).</summary>
internal static class SecondOrder
{
    public static int ValuesUsed(TailSample sample) =>
        Math.Min(sample.Sums.Logs.Length - 1, (int)Math.Pow(sample.PositiveCount, 0.995));

    /// <summary>ρ by Fraga Alves, Gomes and de Haan (2003), and β by Gomes and Martins (2002), both from nearly the whole sample.</summary>
    public static (double Rho, double Beta) Estimate(TailSample sample)
    {
        var logs = sample.Sums.Logs;
        var k = ValuesUsed(sample);
        var third = 0.0;
        for (var i = 0; i < k; i++)
        {
            third += Precise.Square(logs[i] - logs[k]) * (logs[i] - logs[k]) / k;
        }

        var (one, two, three) = (
            Math.Log(sample.Sums.Hill(k)),
            Math.Log(sample.Sums.SecondMoment(k) / 2) / 2,
            Math.Log(third / 6) / 3
        );
        var ratio = (one - two) / (two - three);
        var rho = Math.Clamp(-Math.Abs(3 * (ratio - 1) / (ratio - 3)), -4, -0.25);

        var (weights, plain, once, twice) = (0.0, 0.0, 0.0, 0.0);
        for (var i = 1; i <= k; i++)
        {
            var (weight, spacing) = (Math.Pow((double)i / k, -rho), i * (logs[i - 1] - logs[i]));
            (weights, plain, once, twice) = (
                weights + weight / k,
                plain + spacing,
                once + weight * spacing,
                twice + weight * weight * spacing
            );
        }

        return (
            rho,
            Math.Pow((double)k / sample.PositiveCount, rho) * (weights * plain - once) / (weights * once - twice)
        );
    }
}
