using StreamEvt.Portfolios;

namespace StreamEvt.Keys;

/// <summary>Owns the two stored forms of a set: one snapshot of all of it, and checkpoints of what has changed.</summary>
internal readonly struct SetState(KeyTable table, Expiry expiry, Admission admission, BookSet books)
{
    private const string SharedSettings = "monitor-set shared";
    private const string WholeSettings = "monitor-set";

    public Checkpoint TakeCheckpoint() => new(Snapshot.Write(SharedSettings, SyncShared), table.TakeChanges());

    public void Restore(Checkpoint checkpoint)
    {
        Snapshot.Read(checkpoint.Shared, SharedSettings, SyncShared);
        table.NoteCheckpoint();
        foreach (var (key, snapshot) in checkpoint.Series)
        {
            if (snapshot is null)
            {
                table.Remove(key);
            }
            else
            {
                table.Add(table.Start(key, snapshot));
            }
        }
    }

    public byte[] Save() => Snapshot.Write(WholeSettings, SaveAll);

    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, WholeSettings, LoadAll);

    private void SyncShared(StateCodec codec)
    {
        expiry.Sync(codec);
        admission.Sync(codec);
        if (codec.Version > 1)
        {
            table.Sites.Sync(codec);
            books.Sync(codec);
        }
    }

    private void SaveAll(StateCodec codec)
    {
        codec.Length(table.Monitors.Count);
        foreach (var monitor in table.InOrder)
        {
            var key = monitor.Key;
            var snapshot = monitor.Save();
            codec.Sync(ref key);
            codec.Sync(ref snapshot);
        }

        SyncShared(codec);
    }

    /// <summary>The set changes only when every snapshot has opened.</summary>
    private void LoadAll(StateCodec codec)
    {
        var loaded = new SeriesMonitor[codec.Length(0)];
        foreach (ref var monitor in loaded.AsSpan())
        {
            var key = "";
            byte[] snapshot = [];
            codec.Sync(ref key);
            codec.Sync(ref snapshot);
            monitor = table.Start(key, snapshot);
        }

        table.Sites.Clear();
        SyncShared(codec);
        table.ReplaceAll(loaded);
    }
}
