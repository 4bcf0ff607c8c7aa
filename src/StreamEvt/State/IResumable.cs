namespace StreamEvt;

/// <summary>Something that learns from a stream, and can be saved and go on later exactly where it was.</summary>
public interface IResumable
{
    /// <summary>All that was learnt, as versioned and checksummed bytes.</summary>
    byte[] Save();

    /// <summary>Replaces what was learnt with a snapshot from <see cref="Save"/>.</summary>
    /// <exception cref="SnapshotException">It is damaged, of a newer version, or was made with settings that do not fit.</exception>
    void Restore(ReadOnlyMemory<byte> snapshot);
}
