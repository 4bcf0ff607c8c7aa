using System.Security.Cryptography;
using StreamEvt.State;

namespace StreamEvt.Cli;

/// <summary>A record as a webhook gets it. Its key is the same whenever the record is sent again.</summary>
internal sealed record Post(string IdempotencyKey, byte[] Body)
{
    private const string Settings = "webhook post";
    private const int HashLength = 16;

    /// <summary>Alerts, and the notices that are about more than one reading.</summary>
    public static bool IsMadeOf(MonitorRecord record) =>
        record is Alert or Notice { Kind: not (NoticeKind.Rejected or NoticeKind.Late) };

    public static Post Of(MonitorRecord record)
    {
        var body = RecordJson.ToUtf8(record);
        var key = record is Alert alert
            ? $"{alert.Id}-{Names.Of(alert.Event)}-{alert.Index}"
            : $"notice-{Convert.ToHexStringLower(SHA256.HashData(body), 0, HashLength)}";
        return new(key, body);
    }

    public static Post Restore(byte[] snapshot)
    {
        var key = "";
        byte[] body = [];
        Snapshot.Read(snapshot, Settings, codec => Sync(codec, ref key, ref body));
        return new(key, body);
    }

    public byte[] Save()
    {
        var key = IdempotencyKey;
        var body = Body;
        return Snapshot.Write(Settings, codec => Sync(codec, ref key, ref body));
    }

    private static void Sync(StateCodec codec, ref string key, ref byte[] body)
    {
        codec.Sync(ref key);
        codec.Sync(ref body);
    }
}
