using System.Security.Cryptography;
using StreamEvt.State;

namespace StreamEvt.Hosting;

/// <summary>A record that waits to be sent, in a form from which any format can be made.</summary>
/// <param name="IdempotencyKey">The same whenever the record is sent again.</param>
/// <param name="Record">The record as JSON.</param>
/// <param name="Sentence">The record for a person.</param>
internal sealed record Post(string IdempotencyKey, byte[] Record, string Sentence)
{
    private const string Settings = "post";
    private const int HashLength = 16;

    public static Post Of(MonitorRecord record)
    {
        var json = RecordJson.ToUtf8(record);
        var key = record is Alert alert
            ? $"{alert.Id}-{Names.Of(alert.Event)}-{alert.Index}"
            : $"{RecordJson.TypeOf(record)}-{Convert.ToHexStringLower(SHA256.HashData(json), 0, HashLength)}";
        return new(key, json, Sentences.Of(record));
    }

    public static Post Restore(byte[] snapshot)
    {
        var post = new Post("", [], "");
        Snapshot.Read(snapshot, Settings, codec => post = post.Sync(codec));
        return post;
    }

    public byte[] Save() => Snapshot.Write(Settings, codec => Sync(codec));

    private Post Sync(StateCodec codec)
    {
        var key = IdempotencyKey;
        var record = Record;
        var sentence = Sentence;
        codec.Sync(ref key);
        codec.Sync(ref record);
        codec.Sync(ref sentence);
        return new(key, record, sentence);
    }
}
