namespace StreamEvt;

/// <summary>The state of a <see cref="MonitorSet"/>, or the part of it that has changed.</summary>
/// <param name="Shared">The snapshot of what belongs to no one key.</param>
/// <param name="Series">The snapshot of each key; null for a key that has expired.</param>
public sealed record Checkpoint(byte[] Shared, IEnumerable<KeyValuePair<string, byte[]?>> Series);
