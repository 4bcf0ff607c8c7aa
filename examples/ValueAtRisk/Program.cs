// Watches a long-short portfolio, names the positions behind each breach of its 99% value at risk, and gives
// today's value at risk and expected shortfall over one day and ten.
// Give a file with a column of prices for each position and a file of positions, or nothing for simulated prices.
using StreamEvt;
using StreamEvt.Files;
using StreamEvt.Simulation;

var portfolio = args is [_, var positions]
    ? PortfolioFile.Read(positions)
    : new(
        "book",
        Sizing.Weight,
        new Dictionary<string, double>
        {
            ["A"] = 0.8,
            ["B"] = 0.5,
            ["C"] = -0.3,
        }
    );
string[] keys = [.. portfolio.Positions.Keys];
using var file = args is [var path, _]
    ? ReadingFile.Open(path, new() { WantedKeys = keys, MergesSeries = true })
    : null;
Reading[] prices = [.. file?.ReadAll() ?? keys.SelectMany(Simulate).OrderBy(price => price.Ticks)];

foreach (var horizon in new[] { 1, 10 })
{
    var monitors = new MonitorSet(MonitorOptions.Prices with { Horizon = horizon }) { Portfolios = [portfolio] };
    monitors.Observe(prices, horizon == 1 ? ShowBreach : _ => { });
    if (monitors.Find(portfolio.Name)?.GetLevels() is [var level, ..])
    {
        Console.WriteLine(
            $"{horizon}-day value at risk {Amount(level.Value)}, expected shortfall {Amount(level.ExpectedShortfall)}"
        );
    }
}

void ShowBreach(MonitorRecord record)
{
    if (record is Alert { Event: AlertEvent.Open, Shares: [var largest, ..] } alert)
    {
        Console.WriteLine(
            $"{alert.Time:yyyy-MM-dd}: a loss of {Amount(alert.Value)} passes {Amount(alert.Level)}, {largest.Share:0%} of it in {largest.Key}"
        );
    }
}

string Amount(double? loss) => portfolio.Sizing == Sizing.Weight ? $"{loss:0.00%}" : $"{loss:N0}";

static IEnumerable<Reading> Simulate(string key, int number)
{
    var start = new DateTimeOffset(2018, 1, 1, 0, 0, 0, TimeSpan.Zero);
    return new Simulator(SimulationKind.Prices, number + 1)
        .Values(2500)
        .Select((price, day) => new Reading(key, start.AddDays(day), price));
}
