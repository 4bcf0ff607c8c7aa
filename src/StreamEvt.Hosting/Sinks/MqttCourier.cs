using StreamEvt.Mqtt;

namespace StreamEvt.Hosting;

/// <summary>Publishes alerts to a topic, and episodes if they are among the kinds.</summary>
internal sealed class MqttCourier(MqttConnection connection, string topic, Emit kinds) : Courier
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(4);

    private readonly MqttPublisher publisher = new(connection, topic);

    public override string Name => $"The alerts topic's broker at {connection}";

    public override bool Carries(MonitorRecord record) =>
        record is Alert || (record is EpisodeRecord && kinds.HasFlag(Emit.Episodes));

    public override async Task<string?> SendAsync(Post post, CancellationToken cancellation)
    {
        for (var wait = FirstWait; ; wait = wait < LongestWait ? wait * 2 : LongestWait)
        {
            try
            {
                await publisher.PublishAsync(post.Record, cancellation).ConfigureAwait(false);
                return null;
            }
            catch (MqttRunException error)
            {
                OnSetback?.Invoke(new(error.Cause, error.IsLasting, TimeSpan.Zero));
            }

            await Task.Delay(wait, cancellation).ConfigureAwait(false);
        }
    }

    public override void Dispose() => publisher.Dispose();
}
