using System.Reactive.Linq;
using MathNet.Numerics.Distributions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamEvt;
using StreamEvt.Analysis;
using StreamEvt.Diagnostics;
using StreamEvt.Files;
using StreamEvt.Hosting;
using StreamEvt.Reactive;
using StreamEvt.State;
using StreamEvt.TailModels;

using var file = ReadingFile.Open(args is [var path] ? path : "examples/data/simulated_methane.csv");
Reading[] readings = [.. file.ReadAll()];

// Operators
var options = MonitorOptions.Sensor with { Risks = [TimeSpan.FromDays(30), TimeSpan.FromDays(365)] };
var episodes = await readings
    .ToObservable()
    .MonitorExtremes(options)
    .Alerts()
    .Where(alert => alert.Event == AlertEvent.Close)
    .ToList();
var largest = episodes.MaxBy(episode => episode.Rise);
Console.WriteLine($"{episodes.Count} episodes; the largest began {largest?.Start:u} and rose by {largest?.Rise:F0}");

var fit = await readings.ToObservable().TopK(200).GeneralizedPareto().LastAsync();
Console.WriteLine(fit);

// A whole sample
var events = EventAnalysis.Of(PreparedSeries.Of(readings));
Console.WriteLine($"Once a year: {events.Level(TimeSpan.FromDays(365.25))}");

// Keys
MonitorOptions OptionsFor(string key) => key == "north" ? options with { Limit = 2500 } : options;
var monitors = new MonitorSet(OptionsFor);
var alerts = new List<Alert>();
void Keep(MonitorRecord record)
{
    if (record is Alert alert)
    {
        alerts.Add(alert);
    }
}

foreach (var reading in readings)
{
    monitors.Observe(reading with { Key = "north" }, Keep);
    monitors.Observe(reading with { Key = "south", Value = reading.Value / 1000 }, Keep);
}

foreach (var monitor in monitors.Monitors.Where(monitor => monitor.Status == TailStatus.Ok))
{
    var opened = alerts.Count(alert => alert.Key == monitor.Key && alert.Event == AlertEvent.Open);
    Console.WriteLine($"{monitor.Key}: {opened} episodes, next level {monitor.GetLevels()[0].Value:G5}");
}

// Saving
var snapshot = monitors.Save();
var restored = new MonitorSet(OptionsFor);
restored.Restore(snapshot);
Console.WriteLine($"Restored {restored.Find("north")?.GetSummary().Readings} readings of north");

// Hosting
var builder = Host.CreateApplicationBuilder();
builder
    .Services.AddStreamEvt()
    .Configure(hosted =>
    {
        hosted.Monitor = options;
        hosted.Readings = readings.ToAsyncEnumerable();
    });
using var host = builder.Build();
await host.StartAsync();
await (host.Services.GetRequiredService<MonitorService>().ExecuteTask ?? Task.CompletedTask);
await host.StopAsync();

// A model of your own
var plain = MonitorOptions.Sensor with { Risks = [0.001], Emit = Emit.Readings };
foreach (var choice in new[] { plain, plain with { TailModel = new("normal", _ => new NormalTail()) } })
{
    var backtest = new Backtest(choice);
    await readings.ToObservable().MonitorExtremes(choice).OfType<ReadingRecord>().ForEachAsync(backtest.Add);
    foreach (var score in backtest.GetResults().Select(result => result.Monitor))
    {
        Console.WriteLine($"{choice.ModelName}: exceeded {score.Seen} times where {score.Expected:F0} were expected");
    }
}

internal sealed class NormalTail : TailModel
{
    private long count;
    private double mean;
    private double squares;

    public override bool HasFit => count >= 100 && squares > 0;

    public override double SampleSize => count;

    private double Deviation => Math.Sqrt(squares / (count - 1));

    public override bool Learn(double value, long ticks, bool censored)
    {
        var step = value - mean;
        count++;
        mean += step / count;
        squares += step * (value - mean);
        return HasFit;
    }

    public override void Forget(int recent) => (count, mean, squares) = (0, 0, 0);

    public override double Level(double risk) => mean - Deviation * Normal.InvCDF(0, 1, risk);

    public override double Survival(double value) => Normal.CDF(0, 1, (mean - value) / Deviation);

    public override void Sync(StateCodec codec)
    {
        codec.Sync(ref count);
        codec.Sync(ref mean);
        codec.Sync(ref squares);
    }
}
