using StreamEvt.Mqtt;

namespace StreamEvt.Hosting;

/// <summary>
/// Somewhere that a run's records go, in order and at least once: after a crash, those since the last checkpoint come
/// again. A sink of your own need only override <see cref="AddAsync"/>.
/// </summary>
public abstract class RecordSink : IDisposable
{
    /// <summary>Why this sink makes the run not ready, or null. Any thread may ask.</summary>
    public virtual string? Trouble => null;

    /// <summary>Whether the run is waiting for this sink, so that no series should be taken for silent.</summary>
    public virtual bool HoldsUpTheRun => false;

    /// <summary>Posts alerts and notices from a backlog of its own, so that it holds up no live run.</summary>
    /// <param name="options">The receiver and its format.</param>
    /// <param name="backlogFolder">Where posts wait for the next run; null to keep them only in memory.</param>
    /// <param name="log">Told of setbacks.</param>
    /// <exception cref="SnapshotException">The folder is in use, or damaged.</exception>
    public static RecordSink ToWebhook(WebhookOptions options, string? backlogFolder, ILogger log)
    {
        ArgumentNullException.ThrowIfNull(options);
        return new BacklogSink(new WebhookCourier(options), new(backlogFolder), log);
    }

    /// <summary>Publishes records to an MQTT topic from a backlog of its own, so that it holds up no live run.</summary>
    /// <param name="connection">The broker.</param>
    /// <param name="topic">The topic.</param>
    /// <param name="kinds">Alerts, and with <see cref="Emit.Episodes"/> episodes too.</param>
    /// <param name="backlogFolder">Where records wait for the next run; null to keep them only in memory.</param>
    /// <param name="log">Told of setbacks.</param>
    /// <exception cref="FormatException">The topic is empty, or holds a wildcard.</exception>
    /// <exception cref="SnapshotException">The folder is in use, or damaged.</exception>
    public static RecordSink ToMqtt(
        MqttConnection connection,
        string topic,
        Emit kinds,
        string? backlogFolder,
        ILogger log
    ) => new BacklogSink(new MqttCourier(connection, topic, kinds), new(backlogFolder), log);

    /// <summary>Adds instruments of its own to the run's meter.</summary>
    public virtual void AddMetrics(Meter meter) { }

    /// <summary>Called once, before the first records.</summary>
    public virtual void Start(SinkContext context) { }

    /// <summary>Takes a batch, one call at a time. While it waits the run waits, and if it throws the run ends.</summary>
    public abstract Task AddAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation);

    /// <summary>Called before a checkpoint, on any thread. It returns when the records so far are safe.</summary>
    /// <param name="mayWait">False if the monitors wait meanwhile, so that a sink that lags had better be passed over.</param>
    public virtual void Settle(bool mayWait) { }

    /// <summary>Delivers what is left, beside the other sinks, and says in plain words what it could not.</summary>
    public virtual Task<IReadOnlyList<string>> FinishAsync() => Task.FromResult<IReadOnlyList<string>>([]);

    /// <summary>Lets go of what the sink holds.</summary>
    public virtual void Dispose() => GC.SuppressFinalize(this);
}
