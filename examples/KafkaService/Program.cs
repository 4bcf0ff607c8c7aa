// Publishes simulated methane to a topic, and monitors it in a hosted service until Ctrl-C.
// Arguments: --servers localhost:9092 --topic readings, and --once true to stop at the end of the topic.
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamEvt;
using StreamEvt.Kafka;
using StreamEvt.Simulation;

var builder = Host.CreateApplicationBuilder(args);
var connection = new KafkaConnection(builder.Configuration["servers"] ?? "localhost:9092")
{
    Warn = Console.Error.WriteLine,
};
var options = new KafkaMonitorOptions(builder.Configuration["topic"] ?? "readings")
{
    StopAtEnd = builder.Configuration.GetValue<bool>("once"),
};

var start = new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
var readings = new Simulator(SimulationKind.Methane)
    .Values(8760)
    .Select((value, hour) => new Reading("ch4", start.AddHours(hour), value));
await connection.WriteAsync(options.Topic, readings.ToAsyncEnumerable());

builder.Services.AddSingleton(new KafkaMonitor(connection, options, () => new MonitorSet(MonitorOptions.Sensor)));
builder.Services.AddHostedService<MonitorService>();
await builder.Build().RunAsync();

/// <summary>Alerts reach the alerts topic exactly once. The sink sees them too, at least once.</summary>
internal sealed class MonitorService(KafkaMonitor monitor, IHostApplicationLifetime lifetime) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await monitor.RunAsync(ShowAsync, stoppingToken);
        lifetime.StopApplication();
    }

    private static async Task ShowAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        foreach (var alert in records.OfType<Alert>())
        {
            await Console.Out.WriteLineAsync($"alert {alert.Id} {alert.Event} at {alert.Time:u}: {alert.Value:F1}");
        }
    }
}
