using StreamEvt.Diagnostics;

namespace StreamEvt.Studies;

/// <summary>A made-up exchange, with its sessions in hours of its own zone. A session may start on the day before.</summary>
internal sealed record Exchange(string Name, string Zone, int BarMinutes, params (double Open, double Close)[] Sessions)
{
    private const double HolidayChance = 0.03;

    public static Exchange[] All { get; } =
    [
        new("London, minutes", "Europe/London", 1, (8, 16.5)),
        new("Tokyo, with lunch", "Asia/Tokyo", 5, (9, 11.5), (12.5, 15)),
        new("Sydney, hours", "Australia/Sydney", 60, (10, 16)),
        new("futures, 23 hours", "America/Chicago", 15, (-7, 16)),
        new("currencies, 24 hours", "America/New_York", 15, (-7, 17)),
        new("coins, 7 days", "UTC", 30, (0, 24)) { TradesDaily = true },
    ];

    public bool TradesDaily { get; init; }

    /// <summary>
    /// Returns with volatility that clusters. It is three times as high for half an hour after each opening, twice in
    /// the last bar before a regular closure, and twice from 10:00 to 11:00. A closure adds the variance of an hour or three.
    /// </summary>
    public (Reading Reading, string Part)[] Bars(int count, long seed)
    {
        var random = new SeededRandom(seed);
        using var shocks = MarketTrials.Returns(seed + 1, leverage: 0.5).GetEnumerator();
        var times = Times(random).Take(count + 2).ToArray();
        var bar = TimeSpan.FromMinutes(BarMinutes);
        var opening = DateTimeOffset.MinValue;
        var bars = new (Reading, string)[count];
        for (var i = 1; i <= count; i++)
        {
            var gap = times[i] - times[i - 1] - bar;
            opening = gap > TimeSpan.Zero ? times[i] : opening;
            var (part, factor) = times[i] switch
            {
                _ when gap > TimeSpan.Zero => (
                    "opening",
                    Math.Sqrt(9 + (gap.TotalHours > 6 ? 180.0 : 60) / BarMinutes)
                ),
                var time when time - opening < TimeSpan.FromMinutes(30) => ("early", 3),
                var time when times[i + 1] - time > bar && IsRegularClose(time) => ("closing", 2),
                var time when (time - bar).Hour == 10 => ("news", 2),
                _ => ("other", 1.0),
            };
            shocks.MoveNext();
            bars[i - 1] = (new("k", times[i], factor * shocks.Current), part);
        }

        return bars;
    }

    /// <summary>A market that trades round the clock closes on other days only for holidays, which no times foretell.</summary>
    private bool IsRegularClose(DateTimeOffset time) =>
        Sessions[0].Close - Sessions[0].Open < 24 || time.DayOfWeek == DayOfWeek.Friday;

    private IEnumerable<DateTimeOffset> Times(SeededRandom random)
    {
        var zone = TimeZoneInfo.FindSystemTimeZoneById(Zone);
        for (var day = new DateTime(2021, 1, 4); ; day = day.AddDays(1))
        {
            var isClosed = day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday || random.Uniform() < HolidayChance;
            foreach (var (open, close) in isClosed && !TradesDaily ? [] : Sessions)
            {
                for (var minute = open * 60 + BarMinutes; minute <= close * 60; minute += BarMinutes)
                {
                    var local = day.AddMinutes(minute);
                    yield return new(local, zone.GetUtcOffset(local));
                }
            }
        }
    }
}

/// <summary>The measurements of value at risk that the tests and the study share.</summary>
internal static class MarketTrials
{
    /// <summary>
    /// A GJR-GARCH process with Student shocks and a deviation of 1%. A leverage of 1 lets only losses raise the
    /// volatility, and 0 lets gains raise it as much.
    /// </summary>
    public static IEnumerable<double> Returns(long seed, double leverage)
    {
        var random = new SeededRandom(seed);
        var variance = 1.0;
        while (true)
        {
            var change = Math.Sqrt(variance * 4 / 6) * random.Student(6);
            variance = 0.02 + 0.9 * variance + 0.08 * (1 - leverage * Math.Sign(change)) * change * change;
            yield return 0.01 * change;
        }
    }

    /// <summary>The exceedances of the level of risk 0.01 in each part of an exchange's day.</summary>
    public static Dictionary<string, GroupCount> ByPart(Exchange exchange, MonitorOptions options, int count, long seed)
    {
        var bars = exchange.Bars(count, seed);
        string[] parts = [.. bars.Skip(EventTrials.Skipped).Select(bar => bar.Part).Distinct()];
        var groups = bars.ToDictionary(bar => bar.Reading.Ticks, bar => Array.IndexOf(parts, bar.Part));
        var counts = SeasonTrials.ByGroup(options, [.. bars.Select(bar => bar.Reading)], reading =>
            groups[reading.Ticks]
        );
        return parts.Zip(counts).ToDictionary();
    }

    /// <summary>For bars of New York: 0 for the first of the day, and else the local hour.</summary>
    public static int HourInNewYork(Reading bar)
    {
        var local = TimeZoneInfo.ConvertTimeBySystemTimeZoneId(bar.Time.GetValueOrDefault(), "America/New_York");
        return local is { Hour: 9, Minute: <= 35 } ? 0 : local.Hour;
    }

    /// <summary>The equal weights of some keys, or the first half long and the rest short.</summary>
    public static Portfolio Weighted(string[] keys, bool isLongShort)
    {
        double Weight(int place) => (isLongShort ? (2 * place < keys.Length ? 2.0 : -2) : 1) / keys.Length;
        var weights = keys.Index().ToDictionary(key => key.Item, key => Weight(key.Index));
        return new(isLongShort ? "long-short" : "equal", Sizing.Weight, weights);
    }

    /// <summary>The backtest of the true level of risk 0.01, and its true shortfall, for overlapping sums of normal losses.</summary>
    public static LevelScore ScoreTruth(int horizon, int count, long seed)
    {
        var random = new SeededRandom(seed);
        double[] losses = [.. Enumerable.Range(0, count + horizon).Select(_ => random.Normal() / Math.Sqrt(horizon))];
        var level = new Level(Tail.Upper, 0.01, 2.326348) { ExpectedShortfall = 2.665214 };
        var scorer = new LevelScorer(horizon);
        for (var first = 0; first < count; first++)
        {
            scorer.Add(losses[first..(first + horizon)].Sum(), level);
        }

        return scorer.Score();
    }

    /// <summary>The backtest of a series, or of a portfolio of the readings' series.</summary>
    public static IReadOnlyList<BacktestResult> Score(
        MonitorOptions options,
        Reading[] readings,
        Portfolio? portfolio = null
    )
    {
        var backtest = new Backtest(options);
        var scored = portfolio?.Name ?? readings[0].Key;
        var monitors = new MonitorSet(key => options with { Emit = key == scored ? Emit.Readings : Emit.None })
        {
            Portfolios = portfolio is null ? [] : [portfolio],
        };
        monitors.Observe(readings, record =>
        {
            if (record is ReadingRecord reading)
            {
                backtest.Add(reading);
            }
        });
        return backtest.GetResults();
    }
}
