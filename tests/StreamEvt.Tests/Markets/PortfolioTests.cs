using System.Reactive.Linq;
using StreamEvt.Reactive;
using StreamEvt.Studies;

namespace StreamEvt.Tests;

public class PortfolioTests
{
    private const int Days = 900;

    private static readonly MonitorOptions Options = MonitorOptions.Prices with
    {
        Emit = Emit.Readings | Emit.Alerts | Emit.Episodes,
    };
    private static readonly string[] Keys = ["a", "b", "c"];
    private static readonly double[] Sizes = [0.7, 0.6, -0.3];
    private static readonly double[][] Prices =
    [
        .. Keys.Select((_, i) => Draw(SimulationKind.Prices, Days, seed: i + 1)),
    ];

    [Theory]
    [InlineData(Sizing.Weight, "wide")]
    [InlineData(Sizing.Quantity, "wide")]
    [InlineData(Sizing.Weight, "long")]
    [InlineData(Sizing.Weight, "untimed")]
    [InlineData(Sizing.Quantity, "zones")]
    [InlineData(Sizing.Weight, "wide zones")]
    [InlineData(Sizing.Weight, "late")]
    public void Each_day_gives_one_loss_from_the_last_known_prices(Sizing sizing, string form)
    {
        double Known(int key, int day) => IsMissing(key, day) ? Known(key, day - 1) : Prices[key][day];
        double LossOf(int key, int day) =>
            Sizes[key] * (Known(key, day - 1) - Known(key, day)) / (sizing == Sizing.Weight ? Known(key, day - 1) : 1);

        var options = form == "late" ? Options with { Lateness = TimeSpan.FromDays(6) } : Options;
        var records = Run(options, Book(sizing), Feed(form));
        Assert.Equal(Days - 1, records.Readings().Count);
        Assert.All(records.Readings(), (reading, before) =>
        {
            Near(Enumerable.Range(0, 3).Sum(key => LossOf(key, before + 1)), reading.Value, 1e-9);
            Assert.Equal(reading.Levels.Any(level => level.IsExceededBy(reading.Value)), reading.Shares is not null);
            Assert.All(reading.Shares ?? [], share =>
                Near(LossOf(Array.IndexOf(Keys, share.Key), before + 1), share.Amount, 1e-9)
            );
        });
        Assert.DoesNotContain(records, record => record is Notice { Kind: NoticeKind.Portfolio });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Shares_add_up_to_each_breach_each_peak_and_the_shortfall(int horizon)
    {
        static void AddUp(double? whole, IReadOnlyList<PositionShare>? shares)
        {
            NearInProportion(whole ?? double.NaN, shares?.Sum(share => share.Amount), 1e-9);
            Near(1, shares?.Sum(share => share.Share), 1e-9);
        }

        var records = Run(
            Options.At(0.05) with
            {
                Horizon = horizon,
                Tail = Tail.Both,
            },
            Book(Sizing.Quantity),
            Feed("wide")
        );
        Assert.NotEmpty(records.OfType<EpisodeRecord>());
        Assert.All(records.OfType<Alert>(), alert => AddUp(alert.Peak ?? alert.Value, alert.Shares));
        Assert.All(records.OfType<EpisodeRecord>(), episode => AddUp(episode.Peak, episode.Shares));
        AddUp(records.Summary().Exceedances[0].ExpectedShortfall, records.Summary().Shares);
    }

    [Fact]
    public void A_share_of_the_shortfall_is_the_covariance_with_the_whole_over_its_variance()
    {
        // With c = a and b independent, the loss is 0.4 a + 0.6 b, of variance 0.52. The mean of 20 runs errs by about 0.02.
        IEnumerable<PositionShare> SharesOf(int seed)
        {
            double[][] returns = [Normal(600, seed), Normal(600, 100 + seed), Normal(600, seed)];
            var readings = Keys.Zip(returns)
                .SelectMany(own => own.Second.Hourly(own.First))
                .OrderBy(reading => reading.Ticks);
            return Run(MonitorOptions.Returns, Book(Sizing.Weight), readings).Summary().Shares ?? [];
        }

        var shares = Enumerable.Range(1, 20).SelectMany(SharesOf).ToLookup(share => share.Key, share => share.Share);
        Near(0.28 / 0.52, shares["a"].Average(), 0.06);
        Near(0.36 / 0.52, shares["b"].Average(), 0.06);
        Near(-0.12 / 0.52, shares["c"].Average(), 0.06);
    }

    [Theory]
    [InlineData("long", 1)]
    [InlineData("wide zones", 5)]
    [InlineData("late", 1)]
    public void A_portfolio_restored_within_a_round_goes_on_as_if_unbroken(string form, int horizon)
    {
        var options = Options with { Horizon = horizon, Lateness = TimeSpan.FromDays(form == "late" ? 6 : 0) };
        MonitorSet Start() => new(options) { Portfolios = [Book(Sizing.Quantity)] };
        var records = new List<MonitorRecord>();
        var monitors = Start();
        foreach (var some in Feed(form).Chunk(101))
        {
            var saved = monitors.Save();
            monitors = Start();
            monitors.Restore(saved);
            monitors.Observe(some, records.Add);
        }

        monitors.Complete(records.Add);
        Assert.Equal(Feed(form).ToObservable().MonitorExtremes(Start).ToEnumerable().Json(), records.Json());
    }

    [Fact]
    public void Prices_that_their_series_hold_back_after_a_long_gap_still_meet()
    {
        var readings = Feed("wide")
            .Select((reading, i) => i < 1500 ? reading : reading with { Time = reading.Time?.AddYears(6) });
        Assert.Equal(
            Run(Options, Book(Sizing.Weight), Feed("wide")).Readings().Select(reading => reading.Value),
            Run(Options, Book(Sizing.Weight), readings).Readings().Select(reading => reading.Value)
        );
    }

    [Fact]
    public void Doubled_positions_double_the_level_at_once_also_after_a_run_without_them()
    {
        (double? Level, int Notices) GoOn(double times)
        {
            var records = new List<MonitorRecord>();
            var first = new MonitorSet(Options) { Portfolios = [Book(Sizing.Quantity)] };
            first.Observe(Feed("wide").AsSpan(..^3), _ => { });
            var without = new MonitorSet(Options);
            without.Restore(first.Save());
            var second = new MonitorSet(Options) { Portfolios = [Book(Sizing.Quantity, times)] };
            second.Restore(without.Save());
            second.Observe(Feed("wide").AsSpan(^3..), records.Add);
            return (second.Find("book")?.GetLevels()[0].Value, records.OfType<Notice>().Count());
        }

        NearInProportion(2, GoOn(2).Level / GoOn(1).Level, 1e-9);
        Assert.Equal((0, 1), (GoOn(1).Notices, GoOn(2).Notices));
    }

    [Theory]
    [InlineData("never", "no price yet of c")]
    [InlineData("none", "One series is 'x'")]
    [InlineData("stops", "no price of c for 20 readings")]
    [InlineData("apart", "come long after")]
    public void Prices_that_do_not_come_are_warned_of(string fault, string words)
    {
        var feed = Feed("long");
        var readings = fault switch
        {
            "never" => feed.Where(reading => reading.Key != "c"),
            "none" => feed.Where(reading => reading.Key == "a").Select(reading => reading with { Key = "x" }),
            "stops" => feed.Where((reading, i) => reading.Key != "c" || i < 900),
            _ => feed.OrderBy(reading => reading.Key, StringComparer.Ordinal),
        };
        var records = Run(Options, Book(Sizing.Weight), readings);
        Assert.Contains(records.OfType<Notice>(), notice => notice.Message.Contains(words, StringComparison.Ordinal));
        Assert.Equal(fault == "stops", records.Readings().Count > 0);
    }

    [Fact]
    public void The_summary_says_for_as_long_as_it_holds_that_a_price_has_stopped_or_is_awaited()
    {
        string? CaveatAfter(IEnumerable<Reading> readings)
        {
            var portfolio = Book(Sizing.Weight);
            var monitors = new MonitorSet(Options) { Portfolios = [portfolio] };
            monitors.Observe([.. readings], _ => { });
            return monitors.GetSummaries().Single(summary => summary.Key == portfolio.Name).Caveat;
        }

        var feed = Feed("long").ToList();
        var fullDay = feed.GroupBy(reading => reading.Time).Last(day => day.Count() == Keys.Length).Key;
        var whole = feed.FindAll(reading => reading.Time <= fullDay);
        Assert.Null(CaveatAfter(whole));
        Assert.Contains("wait for that of c", CaveatAfter(whole[..^1]), StringComparison.Ordinal);
        Assert.Contains(
            "no price of c for up to",
            CaveatAfter(whole.Where((one, i) => one.Key != "c" || i < 900)),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Portfolios_of_real_stocks_keep_the_rate_and_the_shortfall(bool isLongShort)
    {
        var stocks = EventTrials.Read(Paths.Shared("wide/stocks20_daily.csv"), "all");
        var portfolio = MarketTrials.Weighted([.. stocks.Select(price => price.Key).Distinct()], isLongShort);
        var score = MarketTrials.Score(MonitorOptions.Prices, stocks, portfolio)[0].Monitor;
        Assert.InRange(score.Ratio, 0.8, 1.25);
        Near(1, score.RealisedShortfall, 0.1);
    }

    private static Portfolio Book(Sizing sizing, double times = 1) =>
        new("book", sizing, Keys.Zip(Sizes, (key, size) => (key, size * times)).ToDictionary());

    /// <summary>Each position has holidays of its own, some three days long.</summary>
    private static bool IsMissing(int key, int day) =>
        day > 10 && day < Days - 5 && (day + 3 * key) % (24 + 4 * key) <= key;

    /// <summary>Weekdays' prices: with blanks or without, at one time or at the closes of three zones, or one series two days behind.</summary>
    private static Reading[] Feed(string form)
    {
        double[] hours = form.EndsWith("zones", StringComparison.Ordinal) ? [6, 16.5, 21] : [0, 0, 0];
        var readings = new List<(int Arrival, Reading Reading)>();
        foreach (var day in Enumerable.Range(0, Days))
        {
            foreach (var (key, name) in Keys.Index())
            {
                var summerTime = hours[key] > 12 && day % 260 > 130 ? 1 : 0;
                var time = Start.AddDays(day / 5 * 7 + day % 5).AddHours(hours[key] - summerTime);
                var price = new Reading(
                    name,
                    form == "untimed" ? null : time,
                    IsMissing(key, day) ? double.NaN : Prices[key][day]
                );
                var row =
                    form == "wide zones"
                        ? Keys.Select(other => other == name ? price : price with { Key = other, Value = double.NaN })
                        : [price];
                readings.AddRange(
                    row.Select(reading => (day + (form == "late" && key == 1 && day > 0 ? 2 : 0), reading))
                );
            }
        }

        var hasBlanks = form is not ("long" or "zones");
        return
        [
            .. readings
                .OrderBy(one => one.Arrival)
                .Select(one => one.Reading)
                .Where(reading => hasBlanks || double.IsFinite(reading.Value)),
        ];
    }

    /// <summary>The portfolio's own records.</summary>
    private static List<MonitorRecord> Run(MonitorOptions options, Portfolio portfolio, IEnumerable<Reading> readings)
    {
        var records = readings
            .ToObservable()
            .MonitorExtremes(() => new MonitorSet(options) { Portfolios = [portfolio] });
        return [.. records.ToEnumerable().Where(record => record.Key == portfolio.Name)];
    }
}
