using StreamEvt.Distributions;

namespace StreamEvt.Simulation;

/// <summary>Endless simulated feeds that behave like real ones.</summary>
internal static class Feeds
{
    public static IEnumerable<double> GumbelAr(double alpha, SeededRandom random)
    {
        for (var value = LogStable.Draw(0, random); ; value = alpha * value + LogStable.Draw(alpha, random))
        {
            yield return value;
        }
    }

    public static IEnumerable<double> Returns(SeededRandom random)
    {
        for (var variance = 1e-4; ; )
        {
            var value = Math.Sqrt(variance * 3 / 5) * random.Student(5);
            yield return value;
            variance = 2e-6 + 0.08 * value * value + 0.9 * variance;
        }
    }

    public static IEnumerable<double> Prices(SeededRandom random)
    {
        var price = 100.0;
        foreach (var change in Returns(random))
        {
            yield return price;
            price *= Math.Exp(change);
        }
    }

    public static IEnumerable<double> Methane(SeededRandom random)
    {
        const double HoursPerYear = 8766;
        var (weather, leak, leakRate, leakHours) = (0.0, 0.0, 0.0, 0);
        for (var hour = 0L; ; hour++)
        {
            weather = 0.9 * weather + Math.Sqrt(1 - 0.9 * 0.9) * random.Normal();
            if (leakHours <= 0 && random.Uniform() < 1.0 / 2000)
            {
                (leakRate, leakHours) = (40 + 50 * random.Exponential(), 2 + random.Below(7));
            }

            leak = 0.6 * leak + (leakHours > 0 ? leakRate : 0);
            leakHours = Math.Max(0, leakHours - 1);

            var background = 1950 + 10 * hour / HoursPerYear + 15 * Math.Cos(Math.Tau * hour / HoursPerYear);
            var night = 1 + 0.3 * Math.Cos(Math.Tau * (hour - 4) / 24);
            yield return Math.Round(background + 25 * night * Math.Exp(0.4 * weather) + 2 * random.Normal() + leak, 2);
        }
    }
}
