using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt;

/// <summary>Shares a batch among threads by key, and puts the records back into the order that one thread would give.</summary>
internal sealed class Lanes(MonitorSet monitors, int count)
{
    private const int LeastBatch = 1024;
    private const int KeysThatFitInCache = 64;

    private readonly Lane[] lanes = [.. Enumerable.Range(0, count).Select(_ => new Lane())];

    public int Count => count;

    public void Observe(ReadOnlyMemory<Reading> batch, Action<MonitorRecord> emit)
    {
        // Expiry looks at all keys at once, so it needs them all at the same reading.
        if (
            batch.Length < LeastBatch
            || monitors.Monitors.Count < (count == 1 ? KeysThatFitInCache : 2)
            || monitors.ExpireAfter is not null
        )
        {
            monitors.Observe(batch.Span, emit);
            return;
        }

        Parallel.For(0, count, number => lanes[number].Observe(monitors, batch.Span, number, count));

        // New keys change the set, and the cap admits them in order, so they wait for one thread.
        foreach (var index in lanes.SelectMany(lane => lane.Newcomers).Order())
        {
            monitors.Observe(batch.Span[index], lanes[0].At(index));
        }

        foreach (var (_, record) in lanes.SelectMany(lane => lane.Records).OrderBy(made => made.Index))
        {
            emit(record);
        }
    }

    /// <summary>Takes its keys one after another, so that a key's state is fetched from memory once a batch.</summary>
    private sealed class Lane
    {
        private readonly Action<MonitorRecord> collect;
        private readonly Dictionary<string, int> firstOfKey = [];
        private int[] own = [],
            nextOfKey = [];

        // Written for every reading, so it is padded to lie in a cache line that no other lane touches.
        private readonly int[] current = new int[32];

        public Lane() => collect = record => Records.Add((current[16], record));

        public List<(int Index, MonitorRecord Record)> Records { get; } = [];

        public List<int> Newcomers { get; } = [];

        /// <summary>Collects the records of the reading at an index.</summary>
        public Action<MonitorRecord> At(int index)
        {
            current[16] = index;
            return collect;
        }

        [MethodImpl(HotPath.Options)]
        public void Observe(MonitorSet monitors, ReadOnlySpan<Reading> batch, int number, int count)
        {
            Records.Clear();
            Newcomers.Clear();
            if (own.Length <= batch.Length)
            {
                (own, nextOfKey) = (new int[batch.Length + 1], new int[batch.Length]);
            }

            var length = 0;
            for (var i = 0; i < batch.Length; i++)
            {
                own[length] = i;
                length += LaneOf(batch[i].Key, count) == number ? 1 : 0;
            }

            firstOfKey.Clear();
            for (var i = length - 1; i >= 0; i--)
            {
                ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    firstOfKey,
                    batch[own[i]].Key,
                    out var seen
                );
                (nextOfKey[own[i]], first) = (seen ? first : -1, own[i]);
            }

            foreach (var (key, first) in firstOfKey)
            {
                var monitor = monitors.FindToChange(key);
                for (var index = first; index >= 0; index = nextOfKey[index])
                {
                    if (monitor is null)
                    {
                        Newcomers.Add(index);
                    }
                    else
                    {
                        monitor.Observe(batch[index], At(index));
                    }
                }
            }
        }

        /// <summary>Every lane hashes every key, so the hash is cheap. A poor one costs only balance.</summary>
        private static int LaneOf(string key, int count)
        {
            var letters =
                key.Length < 2 ? 0u : (uint)(key[^1] + 31 * key[^2] + 961 * key[key.Length / 2] + 29_791 * key[0]);
            return (int)((ulong)((letters + (key.Length == 1 ? key[0] : 0u)) * 0x9E3779B1) * (uint)count >> 32);
        }
    }
}
