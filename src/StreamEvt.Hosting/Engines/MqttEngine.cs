using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using StreamEvt.Mqtt;

namespace StreamEvt.Hosting;

/// <summary>
/// Monitors MQTT topics. With a state folder, a message is acknowledged once it is in a journal on the disk, and after a
/// crash the journal gives the monitors exactly what followed their last checkpoint.
/// </summary>
public sealed class MqttEngine : StreamEngine
{
    private readonly MqttConnection connection;
    private readonly MqttSubscription subscription;
    private readonly MqttMessageReader reader;
    private readonly Journal? journal;

    // Each entry of the journal that is on its way to a checkpoint, and the count of the run's readings at its end.
    private readonly ConcurrentQueue<(long Entry, long Readings)> passedOn = [];
    private long readingCount;
    private volatile MqttInbox? inbox;

    /// <summary>Restores the state and its journal. The run connects.</summary>
    /// <param name="connection">The broker. Its warnings and notes go to <paramref name="log"/>.</param>
    /// <param name="subscription">The topics. Without a client id, a state folder keeps one of its own.</param>
    /// <param name="fields">The names of the readings' fields.</param>
    /// <param name="monitors">Empty monitors.</param>
    /// <param name="options">The state and the pace.</param>
    /// <param name="log">Where messages for people go.</param>
    /// <exception cref="SnapshotException">The state is in use, is damaged, or does not fit the monitors' settings.</exception>
    public MqttEngine(
        MqttConnection connection,
        MqttSubscription subscription,
        ReadingFields fields,
        MonitorSet monitors,
        StreamEngineOptions options,
        ILogger log
    )
        : base(monitors, options, log)
    {
        try
        {
            journal = options.State is null ? null : new(options.State);
        }
        catch
        {
            Dispose();
            throw;
        }

        this.connection = connection with { Warn = log.Warn, Note = log.Note };
        this.subscription = subscription with { ClientId = subscription.ClientId ?? journal?.ClientId };
        reader = new(fields, log.Warn);

        // A state that another source made, such as a replay of the history, may overlap with the feed.
        if (journal is { HasCheckpoint: false })
        {
            SkipKnownTimes(monitors);
        }
    }

    /// <summary>Changes each reading before it is monitored; null for no change.</summary>
    public Func<Reading, Reading>? Prepare { get; init; }

    internal override string? Trouble => inbox is { IsSubscribed: true } ? null : "waiting for the MQTT broker";

    /// <inheritdoc/>
    public override void Dispose()
    {
        journal?.Dispose();
        base.Dispose();
    }

    internal override void AddMetrics(Meter meter)
    {
        base.AddMetrics(meter);
        meter.Observe("mqtt_backlog", "Messages that have arrived, and wait for the monitors.", () =>
            inbox?.Waiting ?? 0
        );
        meter.Observe("mqtt_dropped_total", "Messages at QoS 0 that came too fast.", () => inbox?.Dropped ?? 0);
    }

    /// <inheritdoc/>
    protected override IAsyncEnumerable<ReadOnlyMemory<Reading>> ReadAsync() => ReceiveAsync();

    private protected override void Store(Checkpoint checkpoint, long readings)
    {
        while (passedOn.TryPeek(out var first) && first.Readings <= readings)
        {
            journal?.NoteMonitored(first.Entry);
            passedOn.TryDequeue(out _);
        }

        journal?.Cover(checkpoint, () => base.Store(checkpoint, readings));
    }

    private async IAsyncEnumerable<ReadOnlyMemory<Reading>> ReceiveAsync(
        [EnumeratorCancellation] CancellationToken stop = default
    )
    {
        var known = new List<MqttMessage>();
        foreach (var (entry, messages, isCovered) in journal?.TakeStored() ?? [])
        {
            known.AddRange(messages);
            if (!isCovered)
            {
                yield return ReadingsOf(messages, entry);
            }
        }

        await using var opened = new MqttInbox(connection, subscription, known);
        inbox = opened;
        known.Clear();
        while (true)
        {
            var messages = await opened.TakeAsync(stop).ConfigureAwait(false);
            var entry = journal?.Append(messages);
            await opened.AcknowledgeAsync(messages.Count).ConfigureAwait(false);
            yield return ReadingsOf(messages, entry);
        }
    }

    private Reading[] ReadingsOf(IReadOnlyList<MqttMessage> messages, long? entry)
    {
        var readings = new List<Reading>(messages.Count);
        foreach (var message in messages)
        {
            readings.AddRange(reader.Read(message));
        }

        readingCount += readings.Count;
        if (entry is { } number)
        {
            passedOn.Enqueue((number, readingCount));
        }

        return Prepare is null ? [.. readings] : [.. readings.Select(Prepare)];
    }
}
