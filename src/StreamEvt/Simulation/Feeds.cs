using StreamEvt.Distributions;

namespace StreamEvt.Simulation;

/// <summary>Endless simulated feeds that behave like real ones.</summary>
internal static class Feeds
{
    public static IEnumerable<double> GumbelAr(double alpha, SeededRandom random)
    {
        var value = LogStable.Draw(0, random);
        while (true)
        {
            yield return value;
            value = alpha * value + LogStable.Draw(alpha, random);
        }
    }

    /// <summary>GARCH(1, 1). Student's law with 5 degrees of freedom has variance 5/3, which is divided out.</summary>
    public static IEnumerable<double> Returns(SeededRandom random)
    {
        var variance = 1e-4;
        while (true)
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

    /// <summary>Each hour's value, and the leak that begins in it.</summary>
    public static IEnumerable<(double Value, SimulatedLeak? Begun)> Methane(SeededRandom random)
    {
        const double HoursPerYear = 8766;
        const double HoursPerLeak = 2000;
        const double WeatherMemory = 0.9;
        const double LeakMemory = 0.6;

        var weather = 0.0;
        var leak = 0.0;
        var leakRate = 0.0;
        var leakHours = 0;
        for (var hour = 0L; ; hour++)
        {
            weather = WeatherMemory * weather + Math.Sqrt(1 - WeatherMemory * WeatherMemory) * random.Normal();
            SimulatedLeak? begun = null;
            if (leakHours <= 0 && random.Uniform() < 1 / HoursPerLeak)
            {
                leakRate = 40 + 50 * random.Exponential();
                leakHours = 2 + random.Below(7);
                var height = leakRate * (1 - Math.Pow(LeakMemory, leakHours)) / (1 - LeakMemory);
                begun = new(hour, hour + leakHours - 1, Math.Round(height, 2));
            }

            leak = LeakMemory * leak + (leakHours > 0 ? leakRate : 0);
            leakHours = Math.Max(0, leakHours - 1);

            var background = 1950 + 10 * hour / HoursPerYear + 15 * Math.Cos(Math.Tau * hour / HoursPerYear);
            var night = 1 + 0.3 * Math.Cos(Math.Tau * (hour - 4) / 24);
            var buildUp = 25 * night * Math.Exp(0.4 * weather);
            var noise = 2 * random.Normal();
            yield return (Math.Round(background + buildUp + noise + leak, 2), begun);
        }
    }
}
