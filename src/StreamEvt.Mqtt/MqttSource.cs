using System.Runtime.CompilerServices;
using StreamEvt.Json;

namespace StreamEvt.Mqtt;

/// <summary>Topics as a plain stream of readings. For state that survives a crash, use the hosting package.</summary>
public static class MqttSource
{
    private static readonly TimeSpan AcknowledgeEvery = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// The readings of a subscription, through outages. A message that cannot be read comes as a rejected reading, with a
    /// warning.
    /// </summary>
    /// <remarks>
    /// A message is acknowledged once it is handled: when the caller asks for the next, or behind a stage that reads
    /// ahead, when its <see cref="ReadAhead"/> says so. Behind a buffer that cannot say, it is when the buffer takes it.
    /// </remarks>
    /// <exception cref="MqttRunException">The broker refuses the first connection, or a filter in it, for good.</exception>
    /// <param name="connection">The broker.</param>
    /// <param name="subscription">The topics and the session.</param>
    /// <param name="fields">The names of the readings' fields; null for the usual ones.</param>
    /// <param name="cancellation">Ends the stream.</param>
    public static async IAsyncEnumerable<Reading> ReadAsync(
        this MqttConnection connection,
        MqttSubscription subscription,
        ReadingFields? fields = null,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        var reader = new MqttMessageReader(fields ?? new(), connection.Warn);
        var ahead = ReadAhead.Current == ReadAhead.Untracked ? null : ReadAhead.Current;

        // For each message that was passed on, how many readings the stage had taken by then.
        var passedOn = new Queue<long>();
        await using var inbox = new MqttInbox(connection, subscription);
        Task AcknowledgeHandledAsync()
        {
            var count = 0;
            while (passedOn.TryPeek(out var taken) && taken <= (ahead?.Handled ?? 0))
            {
                passedOn.Dequeue();
                count++;
            }

            return inbox.AcknowledgeAsync(count);
        }

        try
        {
            while (true)
            {
                var wait = passedOn.Count > 0 ? AcknowledgeEvery : Timeout.InfiniteTimeSpan;
                foreach (var message in await TakeWithinAsync(inbox, wait, cancellation).ConfigureAwait(false))
                {
                    foreach (var reading in reader.Read(message).ToArray())
                    {
                        yield return reading;
                    }

                    passedOn.Enqueue(ahead?.Taken ?? 0);
                    await AcknowledgeHandledAsync().ConfigureAwait(false);
                    cancellation.ThrowIfCancellationRequested();
                }

                await AcknowledgeHandledAsync().ConfigureAwait(false);
            }
        }
        finally
        {
            await AcknowledgeHandledAsync().ConfigureAwait(false);
        }
    }

    private static async Task<IReadOnlyList<MqttMessage>> TakeWithinAsync(
        MqttInbox inbox,
        TimeSpan wait,
        CancellationToken cancellation
    )
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(wait);
        try
        {
            return await inbox.TakeAsync(limit.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return [];
        }
    }
}
