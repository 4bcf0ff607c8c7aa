using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Keys;

/// <summary>One thread's share of a batch. It takes its keys one after another, so that a key's state is fetched from memory once.</summary>
internal sealed class Lane
{
    private const int NoMore = -1;
    private const int CacheLineInts = 16;

    private readonly int number;
    private readonly int lanes;
    private readonly Action<MonitorRecord> collect;
    private readonly Containment containment = new();
    private readonly Dictionary<string, int> firstOfKey = [];
    private int[] own = [];
    private int[] nextOfKey = [];

    // The index in hand is written for every reading, so it lies in a cache line that no other lane touches.
    private readonly int[] padded = new int[2 * CacheLineInts];

    public Lane(int number, int lanes)
    {
        this.number = number;
        this.lanes = lanes;
        collect = record => Records.Add((padded[CacheLineInts], record));
    }

    public List<(int Index, MonitorRecord Record)> Records { get; } = [];

    /// <summary>The indices of the readings whose keys have no monitor yet.</summary>
    public List<int> Newcomers { get; } = [];

    /// <summary>Collects the records of the reading at an index.</summary>
    public Action<MonitorRecord> CollectorAt(int index)
    {
        padded[CacheLineInts] = index;
        return collect;
    }

    [MethodImpl(HotPath.Options)]
    public void Observe(MonitorSet monitors, ReadOnlySpan<Reading> batch)
    {
        Records.Clear();
        Newcomers.Clear();
        ChainByKey(batch, PickOwn(batch));
        foreach (var (key, first) in firstOfKey)
        {
            var monitor = monitors.FindToChange(key);
            for (var index = first; index != NoMore; index = nextOfKey[index])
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
    }

    /// <summary>The indices of this lane's readings, found with no branch to mispredict.</summary>
    [MethodImpl(HotPath.Options)]
    private ReadOnlySpan<int> PickOwn(ReadOnlySpan<Reading> batch)
    {
        if (own.Length <= batch.Length)
        {
            own = new int[batch.Length + 1];
            nextOfKey = new int[batch.Length];
        }

        var length = 0;
        for (var i = 0; i < batch.Length; i++)
        {
            own[length] = i;
            length += LaneOf(batch[i].Key) == number ? 1 : 0;
        }

        return own.AsSpan(0, length);
    }

    [MethodImpl(HotPath.Options)]
    private void ChainByKey(ReadOnlySpan<Reading> batch, ReadOnlySpan<int> indices)
    {
        firstOfKey.Clear();
        for (var i = indices.Length - 1; i >= 0; i--)
        {
            var index = indices[i];
            ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(firstOfKey, batch[index].Key, out var seen);
            nextOfKey[index] = seen ? first : NoMore;
            first = index;
        }
    }

    /// <summary>Every lane hashes every key, so the hash takes only four letters. A poor one costs only balance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LaneOf(string key)
    {
        var letters = key.Length switch
        {
            0 => 0,
            1 => key[0],
            _ => key[^1] + 31 * key[^2] + 961 * key[key.Length / 2] + 29_791 * key[0],
        };
        var mixed = (uint)letters * 0x9E3779B1;
        return (int)(((ulong)mixed * (uint)lanes) >> 32);
    }
}
