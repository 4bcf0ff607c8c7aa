using StreamEvt.Mqtt;
using StreamEvt.State;

namespace StreamEvt.Hosting;

/// <summary>The stored form of messages that arrived together.</summary>
internal static class JournalEntry
{
    private const string Settings = "mqtt messages";

    public static byte[] Save(IReadOnlyList<MqttMessage> messages) => Snapshot.Write(Settings, codec =>
        {
            var count = messages.Count;
            codec.Sync(ref count);
            foreach (var message in messages)
            {
                Sync(codec, message);
            }
        });

    public static List<MqttMessage> Restore(byte[] snapshot)
    {
        var messages = new List<MqttMessage>();
        Snapshot.Read(snapshot, Settings, codec =>
        {
            var count = 0;
            codec.Sync(ref count);
            messages = [.. Enumerable.Range(0, count).Select(_ => Sync(codec, new("", default, default, 0)))];
        });
        return messages;
    }

    private static MqttMessage Sync(StateCodec codec, MqttMessage message)
    {
        var topic = message.Topic;
        var payload = message.Payload.ToArray();
        var ticks = message.Time.UtcTicks;
        var mark = message.Mark;
        codec.Sync(ref topic);
        codec.Sync(ref payload);
        codec.Sync(ref ticks);
        codec.Sync(ref mark);
        return new(topic, payload, new(ticks, TimeSpan.Zero), mark);
    }
}
