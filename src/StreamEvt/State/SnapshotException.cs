namespace StreamEvt;

/// <summary>Saved state cannot be used. The message says why.</summary>
/// <param name="message">The cause and the remedy.</param>
public sealed class SnapshotException(string message) : Exception(message)
{
    internal bool IsOfDamage { get; private init; }

    /// <summary>The error for bytes that are not what was stored.</summary>
    public static SnapshotException Damaged() =>
        new("The snapshot is damaged: its contents do not match its checksum or its length.") { IsOfDamage = true };
}
