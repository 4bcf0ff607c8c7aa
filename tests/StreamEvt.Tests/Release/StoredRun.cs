namespace StreamEvt.Tests;

/// <summary>A run whose state is a fixture of format 2. Between them, the runs fill every part of that format.</summary>
/// <param name="Start">Makes its monitors.</param>
/// <param name="Readings">Makes its input.</param>
/// <param name="Stored">How many of the readings the fixture has seen.</param>
internal sealed record StoredRun(Func<MonitorSet> Start, Func<Reading[]> Readings, int Stored)
{
    public static IReadOnlyDictionary<string, StoredRun> All { get; } =
        new Dictionary<string, StoredRun>(
            Names.All<Model>().Select(model => KeyValuePair.Create(model, OfModel(model)))
        )
        {
            ["covariates"] = new(() => new(WithCovariates), Windy, 15_000),
            ["seconds"] = new(() => new(MonitorOptions.Sensor), EveryTenSeconds, 60_000),
            ["site"] = new(() => new(MonitorOptions.Leaks with { Site = "pad", Limit = 20 }), Site, 6 * 420),
            ["portfolio"] = new(
                () => new(MonitorOptions.Prices with { Horizon = 5 }) { Portfolios = [Book] },
                Bars,
                4001
            ),
        };

    private static MonitorOptions WithCovariates =>
        MonitorOptions.Sensor with
        {
            Risks = [TimeSpan.FromDays(30), TimeSpan.FromDays(365)],
            Covariates = [new("temperature"), new("wind") { IsDirection = true }],
        };

    private static Portfolio Book =>
        new("book", Sizing.Quantity, new Dictionary<string, double> { ["A"] = 3, ["B"] = -1 });

    private static StoredRun OfModel(string model) =>
        new(() => new(StoredStateTests.Settings(model)), () => SnapshotTests.Rough(1), 1000);

    private static Reading[] Windy()
    {
        Reading WithWind(Reading reading, int i)
        {
            var wind = i * 37 % 360;
            var plume = 30 * Math.Cos(double.DegreesToRadians(wind));
            return reading with { Value = reading.Value + plume, Covariates = [i % 29, wind] };
        }

        return [.. Draw(SimulationKind.Methane, 16_000).Hourly().Select(WithWind)];
    }

    private static Reading[] EveryTenSeconds() =>
        [
            .. Normal(62_000)
                .Select(
                    (noise, i) =>
                        new Reading("k", Streams.Start.AddSeconds(10 * i), noise + 5 * Math.Sin(Math.Tau * i / 8640))
                ),
        ];

    private static Reading[] Site() =>
        [
            .. new Simulator(SimulationKind.Site)
                .Site(700, 6)
                .SelectMany(
                    (minute, i) =>
                        minute.Values.Select(
                            (value, sensor) => new Reading($"s{sensor}", Streams.Start.AddMinutes(i), value)
                        )
                ),
        ];

    /// <summary>Eight hourly bars a day.</summary>
    private static Reading[] Bars()
    {
        IEnumerable<Reading> Prices(string key, int seed) =>
            Draw(SimulationKind.Prices, 2400, seed)
                .Select((price, i) => new Reading(key, Streams.Start.AddDays(i / 8).AddHours(9 + i % 8), price));
        return [.. Prices("A", 1).Concat(Prices("B", 2)).OrderBy(price => price.Ticks)];
    }
}
