using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>How a heavy tail departs from Pareto's: Hill's relative bias at k is about β·(n/k)^ρ / (1 - ρ).</summary>
internal static class SecondOrder
{
    /// <summary>Both parameters need nearly the whole sample.</summary>
    public static int ValuesUsed(TailSample sample) =>
        Math.Min(sample.Sums.LargestK, (int)Math.Pow(sample.PositiveCount, 0.995));

    public static (double Rho, double Beta) Estimate(TailSample sample)
    {
        var k = ValuesUsed(sample);
        var rho = Rho(sample.Sums, k);
        return (rho, Beta(sample, k, rho));
    }

    /// <summary>Fraga Alves, Gomes and de Haan (2003), from the first three moments of the log ratios.</summary>
    private static double Rho(LogSums sums, int k)
    {
        var thirdMoment = 0.0;
        for (var i = 0; i < k; i++)
        {
            var logRatio = sums.Logs[i] - sums.Logs[k];
            thirdMoment += Precise.Square(logRatio) * logRatio / k;
        }

        // For an exact Pareto tail, each of these is the logarithm of the shape.
        var first = Math.Log(sums.Hill(k));
        var second = Math.Log(sums.SecondMoment(k) / 2) / 2;
        var third = Math.Log(thirdMoment / 6) / 3;
        var ratio = (first - second) / (second - third);
        return Math.Clamp(-Math.Abs(3 * (ratio - 1) / (ratio - 3)), -4, -0.25);
    }

    /// <summary>Gomes and Martins (2002), from the scaled log spacings, weighted not at all, once and twice.</summary>
    private static double Beta(TailSample sample, int k, double rho)
    {
        var logs = sample.Sums.Logs;
        var meanWeight = 0.0;
        var plain = 0.0;
        var once = 0.0;
        var twice = 0.0;
        for (var i = 1; i <= k; i++)
        {
            var weight = Math.Pow((double)i / k, -rho);
            var spacing = i * (logs[i - 1] - logs[i]);
            meanWeight += weight / k;
            plain += spacing;
            once += weight * spacing;
            twice += weight * weight * spacing;
        }

        var factor = Math.Pow((double)k / sample.PositiveCount, rho);
        return factor * (meanWeight * plain - once) / (meanWeight * once - twice);
    }
}
