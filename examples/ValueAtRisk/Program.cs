// Flags the days whose loss passes the 1% value at risk, and gives tomorrow's. A loss is log(last price / price).
// Give a price download, or nothing for simulated prices.
using StreamEvt;
using StreamEvt.Files;
using StreamEvt.Simulation;

using var file = args is [var path] ? ReadingFile.Open(path) : null;
var prices = file?.ReadAll() ?? new Simulator(SimulationKind.Prices).Values(2500).Select(price => new Reading(price));
var monitor = new SeriesMonitor(MonitorOptions.Prices);
foreach (var price in prices)
{
    monitor.Observe(price, Show);
}

foreach (var level in monitor.GetLevels())
{
    Console.WriteLine(
        $"Tomorrow at risk {level.Risk}: value at risk {level.Value:0.00%}, expected shortfall {level.ExpectedShortfall:0.00%}"
    );
}

static void Show(MonitorRecord record)
{
    if (record is Alert { Event: AlertEvent.Open } alert)
    {
        Console.WriteLine($"Day {alert.Index}: a loss of {alert.Value:0.00%} passes {alert.Level:0.00%}");
    }
}
