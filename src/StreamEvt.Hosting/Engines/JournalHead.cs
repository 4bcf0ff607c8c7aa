using System.Security.Cryptography;
using StreamEvt.State;

namespace StreamEvt.Hosting;

/// <summary>
/// A journal's session, and how many of its entries the saved state covers. The state and the journal are two files, so
/// a checkpoint is announced here with one of its snapshots as a witness. After a crash, the state shows whether it came.
/// </summary>
internal sealed class JournalHead
{
    private const string Settings = "mqtt journal";

    private string clientId = $"streamevt{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
    private long covered;
    private long announced;
    private string witnessKey = "";
    private byte[] witnessHash = [];

    public string ClientId => clientId;

    /// <summary>The number of the first entry that the state has not seen.</summary>
    public long Covered => covered;

    public byte[] Save() => Snapshot.Write(Settings, Sync);

    public void Restore(byte[] snapshot, string stateFolder)
    {
        Snapshot.Read(snapshot, Settings, Sync);
        if (announced > covered && HasWitness(stateFolder))
        {
            Confirm();
        }
    }

    public void Announce(Checkpoint checkpoint, long entries)
    {
        var (key, snapshot) = checkpoint.Series.FirstOrDefault(series => series.Value is not null);
        announced = entries;
        witnessKey = key ?? "";
        witnessHash = snapshot is null ? [] : SHA256.HashData(snapshot);
    }

    public void Confirm() => covered = announced;

    private bool HasWitness(string stateFolder)
    {
        try
        {
            var snapshot = StateDirectory.ReadSnapshots(stateFolder).GetValueOrDefault(witnessKey);
            return snapshot is not null && SHA256.HashData(snapshot).SequenceEqual(witnessHash);
        }
        catch (SnapshotException)
        {
            // The crash came before the first checkpoint. A damaged state has been refused already.
            return false;
        }
    }

    private void Sync(StateCodec codec)
    {
        codec.Sync(ref clientId);
        codec.Sync(ref covered);
        codec.Sync(ref announced);
        codec.Sync(ref witnessKey);
        codec.Sync(ref witnessHash);
    }
}
