using static StreamEvt.Studies.EventTrials;
using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>How well events are caught, and the rate is kept in every season.</summary>
internal static class EventStudy
{
    private const string Data = "../shared/data";

    // The defaults were tuned on seeds below this one.
    private const int FreshSeeds = 1000;

    private static readonly MonitorOptions Sensor = MonitorOptions.Sensor;

    public static void Events()
    {
        Independent();
        Lifts();
        if (HasData())
        {
            Labelled();
            Large();
        }
    }

    public static void Seasons()
    {
        if (!HasData())
        {
            return;
        }

        Heading("series", "by", "`--season none`, no covariate", "default");
        foreach (var name in Hourly)
        {
            Groups(name, "four hours of the day", Sensor, Series(name), SeasonTrials.PartOfDay);
        }

        foreach (var name in Daily)
        {
            Groups(name, "season", Sensor, Series(name), SeasonTrials.Season);
        }

        foreach (var name in new[] { "beijing_dongsi", "beijing_dingling" })
        {
            var readings = SeasonTrials.WithCovariates($"{Data}/wide/{name}.csv", "no2", "wind_speed");
            Groups(
                name,
                "thirds by wind speed, for NO2",
                Sensor with
                {
                    Covariates = [new("wind")],
                },
                readings,
                SeasonTrials.Thirds(readings)
            );
        }
    }

    private static bool HasData()
    {
        var hasData = Directory.Exists(Data);
        if (!hasData)
        {
            Console.WriteLine($"Skipped: the real series are not part of the repository, and {Data} is absent.");
        }

        return hasData;
    }

    private static Reading[] Series(string name) => Read($"{Data}/series/{name}.csv");

    private static string WithError(double[] runs)
    {
        var mean = runs.Average();
        var error = Math.Sqrt(runs.Sum(run => Precise.Square(run - mean)) / (runs.Length - 1) / runs.Length);
        return $"{mean:F2} ± {error:F2}";
    }

    private static void Groups(
        string name,
        string by,
        MonitorOptions options,
        Reading[] readings,
        Func<Reading, int> groupOf
    )
    {
        string Range(MonitorOptions own)
        {
            var groups = SeasonTrials.ByGroup(own, readings, groupOf);
            return $"{groups.Min(group => group.Ratio):F2} to {groups.Max(group => group.Ratio):F2}";
        }

        Row($"`{name}`", by, Range(Sensor with { Seasons = [] }), Range(options));
    }

    private static void Labelled()
    {
        Heading("labelled set", "settings", "caught", "median delay", "false", "episodes", "quiet time in alert");
        var metec = Read($"{Data}/labelled/metec/readings.csv", MetecSensors);
        var kpi = Read($"{Data}/labelled/kpi/readings.csv");
        Scored("metec", "`--preset leaks --site`", MonitorOptions.Leaks with { Site = "metec" }, metec);
        Scored("kpi", "`--tail both`", Sensor with { Tail = Tail.Both }, kpi);
        Scored("kpi", "`--tail both --risk 0.0005`", Sensor with { Tail = Tail.Both, Risks = [Risk.Of(0.0005)] }, kpi);
    }

    private static void Scored(string name, string settings, MonitorOptions options, Reading[] readings)
    {
        var score = Score(options, readings, $"{Data}/labelled/{name}");
        var caught = $"{score.Caught} of {score.Outcomes.Count}";
        var delay = $"{score.MedianDelay?.TotalMinutes:F1} min";
        Row(
            $"`{name}`",
            settings,
            caught,
            delay,
            $"{score.False.Count}",
            $"{score.Episodes}",
            $"{100 * score.QuietTimeInAlert:F1}%"
        );
    }

    private static void Large()
    {
        Heading("series", "of the ten largest", "share of added plumes", "episodes in 1,000 readings");
        var yearly = 0;
        var years = 0.0;
        foreach (var name in Hourly)
        {
            var readings = Series(name);
            var rises = Rises(readings);
            var episodes = EpisodesOf(Sensor, readings);
            var plumes = Repeat(20, seed => PlumesCaught(Sensor, readings, rises, FreshSeeds + seed));
            Row(
                $"`{name}`",
                $"{LargestCaught(episodes, rises)}",
                WithError(plumes),
                $"{PerThousand(episodes, readings.Length):F2}"
            );
            yearly += Yearly(episodes);
            years += (readings.Length - Skipped) / 8766.0;
        }

        foreach (var name in Daily)
        {
            var readings = Series(name);
            Row($"`{name}`", "", "", $"{PerThousand(EpisodesOf(Sensor, readings), readings.Length):F2}");
        }

        Console.WriteLine($"\nSaid to recur once a year or less: {yearly} in {years:F1} years.");
    }

    private static void Independent()
    {
        const int Count = 22_000;
        Heading("independent values", "episodes in 1,000 readings", "under `leaks`");
        foreach (var kind in new[] { SimulationKind.Normal, SimulationKind.Uniform, SimulationKind.Student })
        {
            string Rate(MonitorOptions options) =>
                WithError(
                    Repeat(40, seed =>
                        PerThousand(
                            EpisodesOf(
                                options,
                                Draw(kind, Count, FreshSeeds + seed).Select(value => new Reading(value))
                            ),
                            Count
                        )
                    )
                );
            Row(Names.Of(kind), Rate(Sensor), Rate(MonitorOptions.Leaks));
        }

        var caught = Repeat(400, seed => CatchesLongRise(Sensor, 3000, FreshSeeds + seed) ? 1.0 : 0);
        Console.WriteLine($"\nA rise of 1.5 deviations for 36 readings is caught: {WithError(caught)}.");
    }

    private static void Lifts()
    {
        double[] sizes = [0.7, 1.5, 2.5, 10, 10_000, -30];
        Heading(["noise", "readings", .. sizes.Select(size => $"size {size}")]);
        foreach (var kind in new[] { SimulationKind.Normal, SimulationKind.Student })
        {
            foreach (var length in new[] { 1, 12, 48, 300 })
            {
                var lifts = sizes.Select(size =>
                    WithError(Repeat(20, seed => Lift(Sensor, Draw(kind, 6000, FreshSeeds + seed), size, length)))
                );
                Row([Names.Of(kind), $"{length}", .. lifts]);
            }
        }
    }
}
