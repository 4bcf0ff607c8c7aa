using System.Collections.Concurrent;
using System.Text;
using System.Threading.Channels;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using StreamEvt.Chaos;
using StreamEvt.Hosting;

namespace StreamEvt.Tests;

/// <summary>They run alone, since OpenTelemetry hears every meter of its name in the process, those of other tests too.</summary>
[CollectionDefinition(nameof(HostedServiceTests), DisableParallelization = true)]
[Collection(nameof(HostedServiceTests))]
[Trait("Category", "Long")]
public sealed class HostedServiceTests : IDisposable
{
    private readonly Workspace workspace = new();
    private readonly Channel<Reading> feed = Channel.CreateUnbounded<Reading>();
    private readonly Recorder recorder = new();
    private readonly List<Metric> metrics = [];

    public void Dispose()
    {
        recorder.Dispose();
        workspace.Dispose();
    }

    [Fact]
    public async Task One_section_gives_a_monitor_on_mqtt_with_logs_health_and_opentelemetry_metrics()
    {
        using var broker = new Mosquitto();
        await using var slack = await Receiver.StartAsync(503);
        using var host = HostOf(
            $$"""
            { "Mqtt": "{{broker.Address}}", "Topic": ["a", "b"], "State": "{{workspace.Folder}}", "Risk": [0.01, 0.001],
              "Keys": [{ "Match": "a", "Limit": 10 }], "Webhook": "{{slack.Url}}", "webhook-format": "slack" }
            """
        );
        await host.StartAsync();
        await UntilHealthAsync(host, HealthStatus.Unhealthy);
        await broker.StartAsync();
        await UntilHealthAsync(host, HealthStatus.Healthy);
        await broker.PublishAsync("b", ["1", "12"]);
        await broker.PublishAsync("a", ["1", "12"]);
        await UntilHealthAsync(host, HealthStatus.Degraded);
        slack.Status = 200;
        await UntilHealthAsync(host, HealthStatus.Healthy);

        host.Services.GetRequiredService<MeterProvider>().ForceFlush();
        Assert.Equal(
            [1, 0],
            PointsOf("streamevt.open_episodes").Select(point => point.GetGaugeLastValueDouble()).OrderDescending()
        );
        Assert.Equal([2, 2], PointsOf("streamevt.readings").Select(point => point.GetSumDouble()));
        Assert.Equal(4, PointsOf("streamevt.rate_on_target").Count);
        Assert.Contains("Alert: a read 12", Assert.Single(slack.Taken).Body, StringComparison.Ordinal);
        Assert.Contains(recorder.Lines, line =>
            line.StartsWith("StreamEvt.Records Warning Alert: a read 12", StringComparison.Ordinal)
        );
        Assert.Equal("a", Assert.Single(recorder.Records).Key);
        await host.StopAsync();
    }

    [Fact]
    public async Task A_source_of_one_s_own_goes_on_from_its_state()
    {
        var readings = Normal(3000)
            .Select((value, minute) => new Reading("a", Start.AddMinutes(minute), value))
            .ToArray();
        foreach (var count in new[] { 2000, 3000 })
        {
            using var host = HostOf(
                $$"""{ "Preset": "raw", "Risk": 0.01, "State": "{{workspace.Folder}}" }""",
                options => options.Readings = readings.Take(count).ToAsyncEnumerable()
            );
            await RunToTheEndAsync(host);
        }

        var unbroken = MonitorOptions
            .Raw.At(0.01)
            .Run(readings)
            .OfType<Alert>()
            .Where(alert => alert.Reason != CloseReason.EndOfInput);
        Assert.NotEmpty(unbroken);
        Assert.Equal(unbroken.Json(), recorder.Records.OfType<Alert>().Json());
    }

    [Fact]
    public async Task On_kafka_librdkafka_logs_through_the_host()
    {
        using var cluster = new TestCluster(partitions: 1);
        cluster.Send([("a", "1"), ("a", "12")]);
        using var host = HostOf(
            $$"""
            { "Kafka": "{{cluster.Servers}}", "Topic": "{{cluster.Topic}}", "Limit": 10, "StopAtEnd": true,
              "KafkaOption": { "debug": "broker" } }
            """
        );
        await RunToTheEndAsync(host);
        Assert.Single(cluster.Read(cluster.Alerts));
        Assert.Contains(recorder.Lines, line =>
            line.StartsWith("StreamEvt.Librdkafka Debug", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_site_s_alert_is_renewed_in_alertmanager_while_its_episode_is_open()
    {
        await using var pager = await Receiver.StartAsync();
        using var alertmanager = new Alertmanager(pager.Url);
        await alertmanager.StartAsync();
        using var host = HostOf("""{ "Limit": 10, "Site": "pad" }""", options =>
        {
            options.Readings = feed.Reader.ReadAllAsync();
            options.Webhooks.Add(
                new(alertmanager.Url) { Format = WebhookFormat.Alertmanager, RepeatEvery = TimeSpan.FromSeconds(1) }
            );
        });
        await host.StartAsync();
        feed.Writer.TryWrite(new("north", Start, 12));
        feed.Writer.TryWrite(new("east", Start, 12));
        await alertmanager.UntilFiringAsync(1);
        var ends = new HashSet<string?>();
        await Servers.UntilAsync(async () =>
        {
            var alert = Assert.Single(await alertmanager.FiringAsync());
            Assert.Equal("pad", alert.GetProperty("labels").Text("key"));
            return ends.Add(alert.Text("endsAt")) && ends.Count == 4;
        });
        await host.StopAsync();
        Assert.Empty(await alertmanager.FiringAsync());
    }

    [Fact]
    public async Task A_sink_that_fails_on_a_notice_of_silence_fails_the_service()
    {
        using var host = HostOf("""{ "Silence": "20ms" }""", options => options.Readings = feed.Reader.ReadAllAsync());
        recorder.Refuses = record => record is Notice;
        feed.Writer.TryWrite(new(1));
        await Assert.ThrowsAsync<IOException>(() => RunToTheEndAsync(host));
    }

    [Theory]
    [InlineData("""{ "Riks": 0.01 }""", "There is no setting StreamEvt:Riks")]
    [InlineData("""{ "Checkpoint": 10 }""", "StreamEvt:checkpoint: '10' needs a unit")]
    [InlineData("""{ "Keys": [{ "Match": "*", "Risk": 0.99 }] }""", "StreamEvt:Keys:0:risk: A risk is")]
    [InlineData("""{ "MaxKeys": 1, "max-keys": 2 }""", "Spell it one way")]
    [InlineData("""{ "Risk": 0.01 }""", "needs one source")]
    public async Task A_bad_section_fails_the_start_and_is_named(string section, string words)
    {
        using var host = HostOf(section);
        var error = await Assert.ThrowsAnyAsync<Exception>(() => host.StartAsync());
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    private static async Task RunToTheEndAsync(IHost host)
    {
        await host.StartAsync();
        await (host.Services.GetRequiredService<MonitorService>().ExecuteTask ?? Task.CompletedTask);
        await host.StopAsync();
    }

    private static Task UntilHealthAsync(IHost host, HealthStatus status) =>
        Servers.UntilAsync(async () =>
            (await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Status == status
        );

    private IHost HostOf(string section, Action<StreamEvtOptions>? configure = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Configuration.AddJsonStream(
            new MemoryStream(Encoding.UTF8.GetBytes($$"""{ "StreamEvt": {{section}} }"""))
        );
        builder.Logging.SetMinimumLevel(LogLevel.Debug).AddProvider(recorder);
        builder.Services.AddSingleton<RecordSink>(recorder);
        builder
            .Services.AddOpenTelemetry()
            .WithMetrics(meters => meters.AddMeter(MonitorRunner.MeterName).AddInMemoryExporter(metrics));
        builder
            .Services.AddStreamEvt(builder.Configuration.GetSection("StreamEvt"))
            .Configure(options => configure?.Invoke(options));
        return builder.Build();
    }

    private List<MetricPoint> PointsOf(string name) =>
        [.. metrics.Last(metric => metric.Name == name).GetMetricPoints()];

    /// <summary>Keeps a host's records and its log.</summary>
    private sealed class Recorder : RecordSink, ILoggerProvider
    {
        public ConcurrentQueue<MonitorRecord> Records { get; } = [];

        public ConcurrentQueue<string> Lines { get; } = [];

        public Func<MonitorRecord, bool> Refuses { get; set; } = _ => false;

        public ILogger CreateLogger(string categoryName) => new Category(categoryName, Lines);

        public override Task AddAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
        {
            records.ToList().ForEach(Records.Enqueue);
            return records.Any(Refuses) ? throw new IOException() : Task.CompletedTask;
        }
    }

    private sealed class Category(string name, ConcurrentQueue<string> lines) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => lines.Enqueue($"{name} {logLevel} {formatter(state, exception)}");
    }
}
