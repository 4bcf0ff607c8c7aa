// Fits a Gumbel AR(1) model to the last year's daily maxima of CO2, and forecasts tomorrow's.
// Give a file of hourly CO2, or nothing for a simulated feed.
using System.Reactive.Linq;
using StreamEvt;
using StreamEvt.Files;
using StreamEvt.Reactive;
using StreamEvt.Simulation;

using var file = args is [var path] ? ReadingFile.Open(path) : null;
var fit = await (file?.ReadAll() ?? Simulated())
    .ToObservable()
    .BlockMaxima(Extent.Parse("1d"))
    .GumbelAr(window: Extent.Of(365))
    .LastAsync();

Console.WriteLine($"{fit.Count} daily maxima, status {fit.Status}, dependence alpha {fit.Alpha?.Value:F2}");
foreach (var risk in new[] { 0.25, 0.01 })
{
    Console.WriteLine($"Tomorrow's maximum passes {fit.Level(risk)?.Value:F1} ppm with chance {risk}");
}

// Each day peaks at dawn, at a height that depends on the day before.
static IEnumerable<Reading> Simulated()
{
    var start = new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
    return new Simulator(SimulationKind.GumbelAr) { Alpha = 0.5 }
        .Values(730)
        .SelectMany(
            (peak, day) =>
                Enumerable
                    .Range(0, 24)
                    .Select(hour => new Reading(
                        "co2",
                        start.AddDays(day).AddHours(hour),
                        435 + 6 * peak - Math.Abs(hour - 5)
                    ))
        );
}
