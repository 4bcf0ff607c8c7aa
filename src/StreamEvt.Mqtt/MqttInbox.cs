using System.Buffers;
using System.Threading.Channels;
using MQTTnet.Exceptions;

namespace StreamEvt.Mqtt;

/// <summary>
/// The messages of a subscription at QoS 1, through outages. The broker keeps each until it is acknowledged here, and
/// one that it sends again is taken only once. Taking and acknowledging are for one thread at a time.
/// </summary>
public sealed class MqttInbox : IAsyncDisposable
{
    /// <summary>The most messages that a broker may send before the first is acknowledged.</summary>
    public const ushort Window = 32_768;

    private const int MostTaken = 1024;
    private const int MostWaitingAtQos0 = 100_000;

    private readonly MqttConnection connection;
    private readonly MqttSubscription subscription;
    private readonly BrokerSession session;
    private readonly Redeliveries redeliveries = new();
    private readonly Copies copies = new();
    private readonly Channel<Delivery> arrived = Channel.CreateUnbounded<Delivery>();
    private readonly Queue<Delivery> unacknowledged = [];
    private readonly CancellationTokenSource closing = new();
    private readonly Task running;
    private long dropped;

    /// <summary>Starts to connect.</summary>
    /// <param name="connection">The broker.</param>
    /// <param name="subscription">The topics and the session.</param>
    /// <param name="known">The last <see cref="Window"/> messages that earlier runs of the session took, oldest first.</param>
    public MqttInbox(MqttConnection connection, MqttSubscription subscription, IEnumerable<MqttMessage>? known = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(subscription);
        this.connection = connection;
        this.subscription = subscription;
        session = new(connection, subscription, Receive);
        foreach (var message in known ?? [])
        {
            redeliveries.Note(message.Mark);
            session.IsExpected = true;
        }

        running = Task.Run(() => session.RunAsync(closing.Token))
            .ContinueWith(ended => arrived.Writer.Complete(ended.Exception?.InnerException), TaskScheduler.Default);
    }

    /// <summary>Whether the broker is connected, and has granted the subscription.</summary>
    public bool IsSubscribed => session.IsSubscribed;

    /// <summary>Messages that have arrived and are not yet taken.</summary>
    public int Waiting => arrived.Reader.Count;

    /// <summary>Messages at QoS 0 that were dropped, since 100,000 were waiting and nothing holds those back.</summary>
    public long Dropped => Interlocked.Read(ref dropped);

    /// <summary>Waits for a message, and takes up to 1,024 that have arrived.</summary>
    /// <exception cref="MqttRunException">The broker refuses the first connection, or a filter in it, for good.</exception>
    public async Task<IReadOnlyList<MqttMessage>> TakeAsync(CancellationToken cancellation = default)
    {
        var taken = new List<MqttMessage>();
        while (taken.Count == 0)
        {
            await AcknowledgeAsync(0).ConfigureAwait(false);
            var isOpen = await arrived.Reader.WaitToReadAsync(cancellation).ConfigureAwait(false);
            ObjectDisposedException.ThrowIf(!isOpen, this);
            while (taken.Count < MostTaken && arrived.Reader.TryRead(out var delivery))
            {
                var isNew = IsNew(delivery);
                unacknowledged.Enqueue(isNew ? delivery : delivery with { Message = null });
                if (isNew && delivery.Message is { } message)
                {
                    taken.Add(message);
                }
            }
        }

        return taken;
    }

    /// <summary>Tells the broker that the oldest <paramref name="count"/> messages that were taken are safe.</summary>
    public async Task AcknowledgeAsync(int count)
    {
        // Acknowledgements keep the messages' order, so those that were passed over wait their turn.
        while (unacknowledged.TryPeek(out var first) && (count > 0 || first.Message is null))
        {
            unacknowledged.Dequeue();
            count -= first.Message is null ? 0 : 1;
            await AcknowledgeAsync(first).ConfigureAwait(false);
        }
    }

    /// <summary>Disconnects. What is not acknowledged stays in a lasting session.</summary>
    public async ValueTask DisposeAsync()
    {
        if (closing.IsCancellationRequested)
        {
            return;
        }

        await closing.CancelAsync().ConfigureAwait(false);
        await running.ConfigureAwait(false);
        closing.Dispose();
    }

    private static async Task AcknowledgeAsync(Delivery delivery)
    {
        try
        {
            if (delivery.Client.IsConnected)
            {
                await delivery.Packet.AcknowledgeAsync(CancellationToken.None).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (IsLostConnection(error))
        {
            // The broker will send the message again, and it will be known.
        }
    }

    /// <summary>A client that is being torn down may have let go of its channel already.</summary>
    private static bool IsLostConnection(Exception error) =>
        error
            is MqttCommunicationException
                or ObjectDisposedException
                or OperationCanceledException
                or NullReferenceException;

    private bool IsNew(Delivery delivery)
    {
        if (delivery.Message is not { Mark: var mark } message)
        {
            return false;
        }

        var sent = delivery.Packet.ApplicationMessage;
        var isRepeated = mark != 0 && sent.Dup && redeliveries.Knows(mark);
        var isCopy = copies.IsCopy(message, sent.SubscriptionIdentifiers?.FirstOrDefault() ?? 0);
        redeliveries.Note(mark);
        return !isRepeated && !isCopy;
    }

    /// <summary>A retained message is an old one, and a session keeps the filters that earlier runs had.</summary>
    private bool IsWanted(MqttApplicationMessage message) =>
        !message.Retain
        && message.Topic != subscription.ExceptTopic
        && subscription.Filters.Any(filter => TopicFilters.Matches(filter, message.Topic));

    private void Receive(IMqttClient client, MqttApplicationMessageReceivedEventArgs packet)
    {
        var sent = packet.ApplicationMessage;
        var isAtQos0 = packet.PacketIdentifier == 0;
        if (isAtQos0 && Waiting >= MostWaitingAtQos0)
        {
            Drop();
            return;
        }

        var payload = sent
            .Payload.Slice(0, Math.Min(sent.Payload.Length, MqttMessageReader.LargestMessage + 1))
            .ToArray();
        var mark = isAtQos0 ? 0 : Redeliveries.MarkOf(packet.PacketIdentifier, sent.Topic, payload);
        var message = IsWanted(sent) ? new MqttMessage(sent.Topic, payload, DateTimeOffset.UtcNow, mark) : null;
        arrived.Writer.TryWrite(new(client, packet, message));
    }

    private void Drop()
    {
        var count = Interlocked.Increment(ref dropped);
        if (long.IsPow2(count))
        {
            connection.Warn?.Invoke(
                $"Messages at QoS 0 come faster than they are taken, and are dropped: {Show.Count(count)} so far."
            );
        }
    }

    /// <summary>The message is null if it is passed over.</summary>
    private readonly record struct Delivery(
        IMqttClient Client,
        MqttApplicationMessageReceivedEventArgs Packet,
        MqttMessage? Message
    );
}
