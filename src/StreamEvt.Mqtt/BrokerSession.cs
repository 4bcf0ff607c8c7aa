using System.Diagnostics;
using MQTTnet.Protocol;

namespace StreamEvt.Mqtt;

/// <summary>Keeps a subscription connected: each connection has a new client, in the one session.</summary>
internal sealed class BrokerSession(
    MqttConnection connection,
    MqttSubscription subscription,
    Action<IMqttClient, MqttApplicationMessageReceivedEventArgs> receive
)
{
    private const uint LastingSeconds = 7 * 24 * 3600;
    private const uint PassingSeconds = 3600;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LongestFarewell = TimeSpan.FromSeconds(1);

    private readonly string clientId = subscription.ClientId ?? BrokerLink.NewClientId();
    private volatile bool isSubscribed;
    private bool hasSubscribed;
    private long setbacks;

    public bool IsSubscribed => isSubscribed;

    /// <summary>Whether the broker should have a session already, so that its absence is worth a warning.</summary>
    public bool IsExpected { get; set; }

    private bool IsLasting => subscription.ClientId is not null;

    /// <exception cref="MqttRunException">The broker refuses the first connection, or a filter in it, for good.</exception>
    public async Task RunAsync(CancellationToken closing)
    {
        var pause = FirstPause;
        string? lastCause = null;
        while (true)
        {
            var started = Stopwatch.GetTimestamp();
            try
            {
                await StayConnectedAsync(closing).ConfigureAwait(false);
            }
            catch (MqttRunException error) when (hasSubscribed || !error.IsLasting)
            {
                var hasLasted = isSubscribed && Stopwatch.GetElapsedTime(started) > LongestPause;
                pause = hasLasted ? FirstPause : pause;
                setbacks = hasLasted || error.Cause != lastCause ? 1 : setbacks + 1;
                lastCause = error.Cause;
                isSubscribed = false;
                if (long.IsPow2(setbacks))
                {
                    connection.Warn?.Invoke($"{error.Message} Trying again.");
                }
            }

            await Task.Delay(pause, closing).ConfigureAwait(false);
            pause = pause < LongestPause ? pause * 2 : LongestPause;
        }
    }

    private async Task StayConnectedAsync(CancellationToken closing)
    {
        using var client = BrokerLink.NewClient();
        var lost = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        client.DisconnectedAsync += _ => Task.FromResult(lost.TrySetResult());
        client.ApplicationMessageReceivedAsync += delivery =>
        {
            delivery.AutoAcknowledge = false;
            receive(client, delivery);
            return Task.CompletedTask;
        };

        var answer = await BrokerLink.ConnectAsync(connection, client, Options(), closing).ConfigureAwait(false);
        var takesIdentifier = !connection.UsesVersion3 && answer.SubscriptionIdentifiersAvailable;
        await SubscribeAsync(client, takesIdentifier, closing).ConfigureAwait(false);
        if (IsExpected && !answer.IsSessionPresent)
        {
            connection.Warn?.Invoke(
                $"The broker at {connection} has not kept the session of {clientId}, so what was published meanwhile is lost."
            );
        }

        IsExpected = true;
        hasSubscribed = true;
        isSubscribed = true;
        connection.Note?.Invoke(
            $"Subscribed to {string.Join(", ", subscription.Filters)} at {connection}, as {clientId}."
        );
        await lost.Task.WaitAsync(closing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (closing.IsCancellationRequested)
        {
            await LeaveAsync(client).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return;
        }

        throw new MqttRunException(
            $"{connection}",
            $"ended the connection. It has stopped, or another client has the id {clientId}"
        );
    }

    private MqttClientOptions Options()
    {
        var options = BrokerLink.Options(connection, clientId);
        if (connection.UsesVersion3)
        {
            // In this version a session never expires, so one that nobody will come back to must not be left behind.
            return options.WithCleanSession(!IsLasting).Build();
        }

        return options
            .WithCleanStart(false)
            .WithSessionExpiryInterval(IsLasting ? LastingSeconds : PassingSeconds)
            .WithReceiveMaximum(MqttInbox.Window)
            .Build();
    }

    private async Task SubscribeAsync(IMqttClient client, bool takesIdentifier, CancellationToken closing)
    {
        var request = new MqttClientSubscribeOptionsBuilder();
        if (takesIdentifier)
        {
            request.WithSubscriptionIdentifier(Copies.IdentifierOf(subscription.Filters));
        }

        foreach (var filter in subscription.Filters)
        {
            request.WithTopicFilter(filter, MqttQualityOfServiceLevel.AtLeastOnce);
        }

        var answer = await BrokerLink
            .AskAsync(connection, limit => client.SubscribeAsync(request.Build(), limit), closing)
            .ConfigureAwait(false);
        foreach (var item in answer.Items)
        {
            if (item.ResultCode == MqttClientSubscribeResultCode.GrantedQoS0)
            {
                connection.Warn?.Invoke(
                    $"The broker at {connection} grants only QoS 0 for {item.TopicFilter.Topic}, so an outage loses messages."
                );
            }
            else if (item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2)
            {
                throw BrokerLink.Refusal(
                    connection,
                    $"refuses the filter {item.TopicFilter.Topic} ({item.ResultCode})"
                );
            }
        }
    }

    private async Task LeaveAsync(IMqttClient client)
    {
        using var limit = new CancellationTokenSource(LongestFarewell);
        var farewell = new MqttClientDisconnectOptions();
        if (!connection.UsesVersion3)
        {
            farewell.SessionExpiryInterval = IsLasting ? LastingSeconds : 1;
        }

        await client.DisconnectAsync(farewell, limit.Token).ConfigureAwait(false);
    }
}
