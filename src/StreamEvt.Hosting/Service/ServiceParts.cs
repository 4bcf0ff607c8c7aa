using System.Collections.Concurrent;
using Confluent.Kafka;
using StreamEvt.Kafka;

namespace StreamEvt.Hosting;

/// <summary>Makes the engine and the sinks that options ask for.</summary>
internal sealed class ServiceParts(StreamEvtOptions options, ILoggerFactory logs)
{
    private readonly ILogger log = logs.CreateLogger("StreamEvt");
    private readonly ConcurrentDictionary<MonitorOptions, MonitorOptions> emitting = [];

    /// <summary>The processes of a Kafka group may share the folder that seeds them.</summary>
    private string? BacklogRoot => options.Backlog ?? (options.KafkaTopics is null ? options.Engine.State : null);

    /// <exception cref="RunException">There is not exactly one source.</exception>
    public Engine OpenEngine() =>
        options switch
        {
            { Readings: { } readings, MqttTopics: null, KafkaTopics: null } => new ReadingsEngine(
                readings,
                StartMonitors(null),
                options.Engine,
                log
            ),
            { Mqtt: { } broker, MqttTopics: { } topics, Readings: null, KafkaTopics: null } => new MqttEngine(
                broker,
                topics with
                {
                    ExceptTopic = options.MqttAlertsTopic ?? topics.ExceptTopic,
                },
                options.MqttFields,
                StartMonitors(null),
                options.Engine,
                log
            ),
            { Kafka: { } cluster, KafkaTopics: { } topics, Readings: null, MqttTopics: null } => OnKafka(
                cluster,
                topics
            ),
            _ => throw new RunException(
                "StreamEvt needs one source: Mqtt with a Topic, Kafka with a Topic, or Readings in code."
            ),
        };

    public IEnumerable<RecordSink> OpenSinks()
    {
        foreach (var (place, webhook) in options.Webhooks.Index())
        {
            yield return RecordSink.ToWebhook(webhook, BacklogOf(place == 0 ? "webhook" : $"webhook-{place + 1}"), log);
        }

        if (options is { Mqtt: { } broker, MqttAlertsTopic: { } topic })
        {
            yield return RecordSink.ToMqtt(broker, topic, options.Monitor.Emit, BacklogOf("alerts-topic"), log);
        }

        yield return new LogSink(logs.CreateLogger("StreamEvt.Records"));
    }

    private static LogLevel LevelOf(SyslogLevel level) =>
        level switch
        {
            <= SyslogLevel.Critical => LogLevel.Critical,
            SyslogLevel.Error => LogLevel.Error,
            SyslogLevel.Warning => LogLevel.Warning,
            SyslogLevel.Debug => LogLevel.Debug,
            _ => LogLevel.Information,
        };

    private string? BacklogOf(string sink) => BacklogRoot is { } root ? Path.Combine(root, sink) : null;

    private KafkaEngine OnKafka(KafkaConnection cluster, KafkaMonitorOptions topics)
    {
        var client = logs.CreateLogger("StreamEvt.Librdkafka");
        void PassOn(LogMessage line)
        {
            var level = LevelOf(line.Level);
            client.Librdkafka(level, line.Name, line.Facility, line.Message);
        }

        var logged = new KafkaConnection(cluster) { Warn = cluster.Warn + log.Warn, Log = cluster.Log + PassOn };
        var seeds = options.Engine.State is { } folder ? StateDirectory.ReadSnapshots(folder) : null;
        return new(new(logged, topics, () => StartMonitors(seeds is null ? null : seeds.GetValueOrDefault)));
    }

    private MonitorSet StartMonitors(Func<string, byte[]?>? seed) =>
        new(OptionsOf)
        {
            MaxKeys = options.MaxKeys,
            ExpireAfter = options.ExpireAfter,
            Seed = seed,
            Portfolios = [.. options.Portfolios],
        };

    /// <summary>The sinks need alerts, whatever else is asked for. Keys that share options go on sharing them.</summary>
    private MonitorOptions OptionsOf(string key)
    {
        var needed = options.KafkaTopics?.EstimatesTopic is null ? Emit.Alerts : Emit.Alerts | Emit.Estimates;
        var own = options.MonitorOfKey?.Invoke(key) ?? options.Monitor;
        return own.Emit.HasFlag(needed) ? own : emitting.GetOrAdd(own, own with { Emit = own.Emit | needed });
    }
}
