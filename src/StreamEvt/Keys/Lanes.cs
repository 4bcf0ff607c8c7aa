using System.Runtime.CompilerServices;

namespace StreamEvt.Keys;

/// <summary>
/// Shares a batch among threads, and puts the records back into the order that one thread would give. Each thread
/// first chains a stretch of the batch by key. Then all take keys, a few at a time, until none is left.
/// </summary>
internal sealed class Lanes
{
    private const int LeastBatch = 1024;
    private const int KeysThatFitInCache = 64;
    private const int TurnsPerLane = 32;
    private const int Probes = 32;

    private readonly MonitorSet monitors;
    private readonly LaneKeys keys = new();
    private readonly LaneChains[] stretches;
    private readonly Lane[] lanes;

    // For each stretch, how many of its keys have been taken.
    private readonly int[] taken;

    public Lanes(MonitorSet monitors, int count)
    {
        this.monitors = monitors;
        stretches = [.. Enumerable.Range(0, count).Select(_ => new LaneChains(keys))];
        lanes = [.. Enumerable.Range(0, count).Select(_ => new Lane())];
        taken = new int[count];
    }

    public int Count => lanes.Length;

    public void Observe(ReadOnlyMemory<Reading> batch, Action<MonitorRecord> emit)
    {
        var leastKeys = Count == 1 ? KeysThatFitInCache : 2;
        var isWorthSharing = batch.Length >= LeastBatch && monitors.Monitors.Count >= leastKeys;
        var needsNoSorting = Count == 1 && isWorthSharing && ComesInRuns(batch.Span);
        if (!isWorthSharing || needsNoSorting || !monitors.AreKeysIndependent)
        {
            monitors.Observe(batch.Span, emit);
            return;
        }

        Reset();
        Parallel.For(0, Count, number => Chain(number, batch.Span));
        Parallel.For(0, Count, number => TakeKeys(lanes[number], batch.Span));
        ObserveNewcomers(batch.Span);
        foreach (var (_, record) in lanes.SelectMany(lane => lane.Records).OrderBy(made => made.Index))
        {
            emit(record);
        }
    }

    /// <summary>Whether, at a few places, readings nearly always have the key of the one before.</summary>
    private static bool ComesInRuns(ReadOnlySpan<Reading> batch)
    {
        var changes = 0;
        for (var probe = 0; probe < Probes; probe++)
        {
            var index = (int)(SeededRandom.UniformAt(probe) * (batch.Length - 1));
            changes += batch[index].Key == batch[index + 1].Key ? 0 : 1;
        }

        return changes <= Probes / 8;
    }

    private void Reset()
    {
        Array.Clear(taken);
        foreach (var lane in lanes)
        {
            lane.Records.Clear();
            lane.Newcomers.Clear();
        }

        // Keys are numbered afresh when the set holds many that came another way, or has lost many.
        var isStale =
            keys.Names.Length < monitors.Monitors.Count / 2 || keys.Names.Length / 2 > monitors.Monitors.Count;
        if (isStale)
        {
            keys.Clear();
            foreach (var monitor in monitors.Monitors)
            {
                keys.Add(monitor.Key);
            }
        }
    }

    private void Chain(int number, ReadOnlySpan<Reading> batch)
    {
        var from = (int)((long)batch.Length * number / Count);
        var to = (int)((long)batch.Length * (number + 1) / Count);
        stretches[number].Chain(batch[from..to], from);
    }

    [MethodImpl(HotPath.Options)]
    private void TakeKeys(Lane lane, ReadOnlySpan<Reading> batch)
    {
        for (var stretch = 0; stretch < Count; stretch++)
        {
            var present = stretches[stretch].Present;
            var turn = 1 + present.Count / (TurnsPerLane * Count);
            int from;
            while ((from = Interlocked.Add(ref taken[stretch], turn) - turn) < present.Count)
            {
                // Keys were met from the end of the stretch. Taken from its start, their monitors lie in the order of memory.
                for (var i = from; i < Math.Min(from + turn, present.Count); i++)
                {
                    TakeKey(lane, batch, present[^(i + 1)], stretch);
                }
            }
        }
    }

    /// <summary>A key is taken once, in the first stretch that has it, and followed through the later ones.</summary>
    [MethodImpl(HotPath.Options)]
    private void TakeKey(Lane lane, ReadOnlySpan<Reading> batch, int key, int stretch)
    {
        foreach (var earlier in stretches.AsSpan(0, stretch))
        {
            if (earlier.First(key) != LaneChains.NoMore)
            {
                return;
            }
        }

        lane.Observe(monitors.FindToChange(keys.Names[key]), batch, stretches.AsSpan(stretch), key);
    }

    /// <summary>New keys change the set, and the cap admits them in order, so they wait for one thread.</summary>
    private void ObserveNewcomers(ReadOnlySpan<Reading> batch)
    {
        int[] indices = [.. stretches.SelectMany(one => one.Newcomers), .. lanes.SelectMany(lane => lane.Newcomers)];
        Array.Sort(indices);
        string? numbered = null;
        foreach (var index in indices)
        {
            monitors.Observe(batch[index], lanes[0].CollectorAt(index));
            if (batch[index].Key != numbered && monitors.Find(batch[index].Key) is { } monitor)
            {
                numbered = monitor.Key;
                keys.Add(numbered);
            }
        }
    }
}
