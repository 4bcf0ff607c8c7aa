using MQTTnet.Protocol;

namespace StreamEvt.Mqtt;

/// <summary>Publishes to one topic at QoS 1, and connects whenever that is needed. It is for one call at a time.</summary>
public sealed class MqttPublisher : IDisposable
{
    private readonly MqttConnection connection;
    private readonly string topic;
    private IMqttClient? client;

    /// <summary>Makes a publisher, which is not yet connected.</summary>
    /// <exception cref="FormatException">The topic is empty, or holds a wildcard.</exception>
    public MqttPublisher(MqttConnection connection, string topic)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(topic);
        this.connection = connection;
        this.topic = TopicFilters.IsTopic(topic)
            ? topic
            : throw new FormatException($"'{topic}' is not a topic to publish to, which has a name and no + or #.");
    }

    /// <summary>Returns when the broker has taken a payload, such as a record from <c>RecordJson.ToUtf8</c>.</summary>
    /// <exception cref="MqttRunException">It has not, or has not said so. The next call tries anew.</exception>
    public async Task PublishAsync(ReadOnlyMemory<byte> payload, CancellationToken cancellation = default)
    {
        var message = new MqttApplicationMessage
        {
            Topic = topic,
            Payload = new(payload),
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
        };
        try
        {
            var connected = await ConnectedAsync(cancellation).ConfigureAwait(false);
            var answer = await BrokerLink
                .AskAsync(connection, limit => connected.PublishAsync(message, limit), cancellation)
                .ConfigureAwait(false);
            if (!answer.IsSuccess)
            {
                throw BrokerLink.Refusal(connection, $"refuses messages to {topic} ({answer.ReasonCode})");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Drops the connection.</summary>
    public void Dispose() => Interlocked.Exchange(ref client, null)?.Dispose();

    private async Task<IMqttClient> ConnectedAsync(CancellationToken cancellation)
    {
        if (client is { IsConnected: true } connected)
        {
            return connected;
        }

        Dispose();
        var fresh = BrokerLink.NewClient();
        client = fresh;
        var options = BrokerLink.Options(connection, BrokerLink.NewClientId()).Build();
        await BrokerLink.ConnectAsync(connection, fresh, options, cancellation).ConfigureAwait(false);
        return fresh;
    }
}
