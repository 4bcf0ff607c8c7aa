namespace StreamEvt.Simulation;

/// <summary>
/// A ring of methane sensors round a source that leaks now and then. The plume is Gaussian across the wind, thins with
/// its speed, and comes in gusts. Leaks, air and sensors draw apart, so a seed's leaks are the same for any ring.
/// </summary>
internal static class SiteFeed
{
    private const int MinutesPerDay = 1440;
    private const double UsualWindSpeed = 3;
    private const double PlumeDegrees = 20;
    private const double SensorNoise = 0.01;

    private const int LeakStream = 1;
    private const int AirStream = 2;
    private const int SensorStream = 3;

    public static IEnumerable<SimulatedLeak> Leaks(long seed)
    {
        const int LeastPause = 60;
        const double MeanFurtherPause = 150;

        var random = new SeededRandom(seed, LeakStream);
        var last = 0L;
        while (true)
        {
            var first = last + LeastPause + (long)(MeanFurtherPause * random.Exponential());
            last = first + 20 + random.Below(70);
            yield return new(first, last, Math.Round(4 * Math.Exp(0.8 * random.Normal()), 2));
        }
    }

    public static IEnumerable<SiteMinute> Minutes(long seed, int sensors)
    {
        var air = new SeededRandom(seed, AirStream);
        var instruments = new SeededRandom(seed, SensorStream);
        double[] offsets = [.. Enumerable.Range(0, sensors).Select(_ => 0.03 * instruments.Normal())];
        using var leaks = Leaks(seed).GetEnumerator();
        leaks.MoveNext();

        var heading = 360 * air.Uniform();
        var meander = 0.0;
        var breeze = 0.0;
        var weather = 0.0;
        for (var minute = 0L; ; minute++)
        {
            heading += 3 * air.Normal();
            meander = Wander(meander, 0.8, air);
            breeze = Wander(breeze, 0.98, air);
            weather = Wander(weather, 0.998, air);
            var windFrom = heading + 20 * meander;
            var speed = UsualWindSpeed * Math.Exp(0.4 * breeze);
            var background = 2 + 0.03 * Math.Cos(Math.Tau * minute / MinutesPerDay) + 0.02 * weather;

            if (minute > leaks.Current.Last)
            {
                leaks.MoveNext();
            }

            var downwind = minute >= leaks.Current.First ? leaks.Current.Size * UsualWindSpeed / speed : 0;
            var values = new double[sensors];
            for (var sensor = 0; sensor < sensors; sensor++)
            {
                var plume = downwind * ShareOfPlume(360.0 * sensor / sensors, windFrom) * Gust(instruments);
                var error = offsets[sensor] + SensorNoise * instruments.Normal();
                values[sensor] = Math.Round(background + plume + error, 3);
            }

            yield return new(values, Math.Round(speed, 1), (Math.Round(windFrom) % 360 + 360) % 360);
        }
    }

    /// <summary>A step of a standard normal AR(1) process.</summary>
    private static double Wander(double value, double memory, SeededRandom random) =>
        memory * value + Math.Sqrt(1 - memory * memory) * random.Normal();

    private static double ShareOfPlume(double bearing, double windFrom)
    {
        var widthsAside = Math.IEEERemainder(bearing - (windFrom + 180), 360) / PlumeDegrees;
        return Math.Exp(-widthsAside * widthsAside / 2);
    }

    /// <summary>Lognormal, with a mean of 1.</summary>
    private static double Gust(SeededRandom random) => Math.Exp(0.5 * random.Normal() - 0.125);
}
