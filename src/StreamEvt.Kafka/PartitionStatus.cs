namespace StreamEvt.Kafka;

/// <summary>How one owned partition is doing.</summary>
/// <param name="Partition">The number of the input partition.</param>
/// <param name="IsRunning">False while its state is being restored, as after an outage.</param>
/// <param name="Lag">Messages not yet read; null while unknown.</param>
/// <param name="DeadLetters">Messages that went to the dead letters, since the group first read the partition.</param>
public readonly record struct PartitionStatus(int Partition, bool IsRunning, long? Lag, long DeadLetters);
