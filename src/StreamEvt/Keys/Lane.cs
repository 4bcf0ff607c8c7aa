using System.Runtime.CompilerServices;

namespace StreamEvt.Keys;

/// <summary>One thread's work on a batch. It takes whole keys, so that a key's state is fetched from memory once.</summary>
internal sealed class Lane
{
    private const int CacheLineLongs = 8;
    private const int InHand = CacheLineLongs;
    private const int Fetched = InHand + 1;

    private readonly Action<MonitorRecord> collect;
    private readonly Containment containment = new();

    // The index in hand is written for every reading, so it lies in a cache line that no other lane touches.
    private readonly long[] padded = new long[3 * CacheLineLongs];

    public Lane() => collect = record => Records.Add(((int)padded[InHand], record));

    public List<(int Index, MonitorRecord Record)> Records { get; } = [];

    /// <summary>The indices of the readings whose keys have no monitor.</summary>
    public List<int> Newcomers { get; } = [];

    /// <summary>Collects the records of the reading at an index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Action<MonitorRecord> CollectorAt(int index)
    {
        padded[InHand] = index;
        return collect;
    }

    /// <summary>Passes a monitor its key's readings in one stretch.</summary>
    [MethodImpl(HotPath.Options)]
    public void Observe(SeriesMonitor? monitor, ReadOnlySpan<Reading> batch, LaneChains chains, int key)
    {
        Fetch(batch, chains, key);
        for (var index = chains.First(key); index != LaneChains.NoMore; index = chains.Next(index))
        {
            if (monitor is null)
            {
                Newcomers.Add(index);
            }
            else
            {
                containment.Observe(monitor, batch[index], CollectorAt(index));
            }
        }
    }

    /// <summary>A key's readings lie far apart. A tight loop fetches them from memory side by side, and not one by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fetch(ReadOnlySpan<Reading> batch, LaneChains chains, int key)
    {
        var sum = 0L;
        for (var index = chains.First(key); index != LaneChains.NoMore; index = chains.Next(index))
        {
            ref readonly var reading = ref batch[index];
            sum += reading.Ticks + (reading.Covariates is null ? 0 : 1);
        }

        padded[Fetched] = sum;
    }
}
