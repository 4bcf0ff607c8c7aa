namespace StreamEvt.Keys;

/// <summary>Shares a batch among threads by key, and puts the records back into the order that one thread would give.</summary>
internal sealed class Lanes(MonitorSet monitors, int count)
{
    private const int LeastBatch = 1024;
    private const int KeysThatFitInCache = 64;

    private readonly Lane[] lanes = [.. Enumerable.Range(0, count).Select(number => new Lane(number, count))];

    public int Count => count;

    public void Observe(ReadOnlyMemory<Reading> batch, Action<MonitorRecord> emit)
    {
        var leastKeys = count == 1 ? KeysThatFitInCache : 2;
        var isWorthSharing = batch.Length >= LeastBatch && monitors.Monitors.Count >= leastKeys;
        if (!isWorthSharing || !monitors.AreKeysIndependent)
        {
            monitors.Observe(batch.Span, emit);
            return;
        }

        Parallel.For(0, count, number => lanes[number].Observe(monitors, batch.Span));

        // New keys change the set, and the cap admits them in order, so they wait for one thread.
        foreach (var index in lanes.SelectMany(lane => lane.Newcomers).Order())
        {
            monitors.Observe(batch.Span[index], lanes[0].CollectorAt(index));
        }

        foreach (var (_, record) in lanes.SelectMany(lane => lane.Records).OrderBy(made => made.Index))
        {
            emit(record);
        }
    }
}
