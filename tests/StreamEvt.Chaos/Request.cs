namespace StreamEvt.Chaos;

/// <summary>The API keys of Kafka's protocol that tests make fail.</summary>
internal enum Request
{
    Produce = 0,
    Fetch = 1,
    OffsetCommit = 8,
    JoinGroup = 11,
    InitProducerId = 22,
    AddPartitionsToTransaction = 24,
    EndTransaction = 26,
}
