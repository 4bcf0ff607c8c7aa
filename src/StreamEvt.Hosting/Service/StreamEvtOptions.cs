using StreamEvt.Kafka;
using StreamEvt.Mqtt;

namespace StreamEvt.Hosting;

/// <summary>What the hosted monitor watches, and where its records go. It needs one of three sources.</summary>
public sealed class StreamEvtOptions
{
    /// <summary>The settings of every key that <see cref="MonitorOfKey"/> has none for.</summary>
    public MonitorOptions Monitor { get; set; } = MonitorOptions.Sensor;

    /// <summary>Gives a key settings of its own, or null.</summary>
    public Func<string, MonitorOptions?>? MonitorOfKey { get; set; }

    /// <inheritdoc cref="MonitorSet.Portfolios"/>
    public IList<Portfolio> Portfolios { get; } = [];

    /// <summary>The most keys that are watched; on Kafka, for each partition. The default is a million.</summary>
    public int MaxKeys { get; set; } = 1_000_000;

    /// <summary>How long a key may be idle, by the readings' times, before it is forgotten; null for ever.</summary>
    public TimeSpan? ExpireAfter { get; set; }

    /// <summary>A notice is given when nothing arrives from a key for this long, by the clock; null for never.</summary>
    public TimeSpan? Silence { get; set; }

    /// <summary>The state's folder and the pace. On Kafka, the folder only seeds new keys.</summary>
    public StreamEngineOptions Engine { get; set; } = new();

    /// <summary>The names of the fields of MQTT messages.</summary>
    public ReadingFields MqttFields { get; set; } = new();

    /// <summary>An MQTT broker.</summary>
    public MqttConnection? Mqtt { get; set; }

    /// <summary>A source: topics of <see cref="Mqtt"/>.</summary>
    public MqttSubscription? MqttTopics { get; set; }

    /// <summary>A topic of <see cref="Mqtt"/> that alerts are published to; null for none.</summary>
    public string? MqttAlertsTopic { get; set; }

    /// <summary>A Kafka cluster.</summary>
    public KafkaConnection? Kafka { get; set; }

    /// <summary>A source: a topic of <see cref="Kafka"/>, with its outputs and its state.</summary>
    public KafkaMonitorOptions? KafkaTopics { get; set; }

    /// <summary>A source of your own. After a restart, readings up to each series' last time are skipped as known.</summary>
    public IAsyncEnumerable<Reading>? Readings { get; set; }

    /// <summary>The webhooks. A stored backlog belongs to a place in this list.</summary>
    public IList<WebhookOptions> Webhooks { get; } = [];

    /// <summary>The folder for records that a webhook or the alerts topic has not taken; by default the state's.</summary>
    public string? Backlog { get; set; }
}
