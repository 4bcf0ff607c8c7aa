using System.Runtime.CompilerServices;
using StreamEvt.Runs;

namespace StreamEvt.Keys;

/// <summary>One thread's work on a batch. It takes whole keys, so that a key's state is fetched from memory once.</summary>
internal sealed class Lane
{
    private const int CacheLineLongs = 8;
    private const int InHand = CacheLineLongs;
    private const int MostGathered = 128;

    private readonly Action<MonitorRecord> collect;
    private readonly Containment containment = new();
    private readonly RunFeeder runs = new();

    // Some readings of the key in hand, and where they stand in the batch.
    private readonly Reading[] gathered = new Reading[MostGathered];
    private readonly int[] indices = new int[MostGathered];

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

    /// <summary>Passes a monitor its key's readings in some stretches.</summary>
    [MethodImpl(HotPath.Options)]
    public void Observe(
        SeriesMonitor? monitor,
        ReadOnlySpan<Reading> batch,
        ReadOnlySpan<LaneChains> stretches,
        int key
    )
    {
        var count = 0;
        foreach (var chains in stretches)
        {
            for (var index = chains.First(key); index != LaneChains.NoMore; index = chains.Next(index))
            {
                indices[count] = index;
                count++;
                if (count == MostGathered)
                {
                    Pass(monitor, batch, indices);
                    count = 0;
                }
            }
        }

        Pass(monitor, batch, indices.AsSpan(0, count));
    }

    [MethodImpl(HotPath.Options)]
    private void Pass(SeriesMonitor? monitor, ReadOnlySpan<Reading> batch, ReadOnlySpan<int> places)
    {
        if (monitor is null)
        {
            Newcomers.AddRange(places);
            return;
        }

        // A key's readings lie far apart. A tight loop fetches them from memory side by side, and not one by one.
        var own = gathered.AsSpan(0, places.Length);
        for (var i = 0; i < own.Length; i++)
        {
            own[i] = batch[places[i]];
        }

        for (var i = 0; i < own.Length; i++)
        {
            containment.Observe(monitor, own[i], CollectorAt(places[i]));
            i += runs.Feed(monitor, own[(i + 1)..]);
        }
    }
}
