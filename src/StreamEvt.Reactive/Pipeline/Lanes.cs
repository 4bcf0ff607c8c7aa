using System.Runtime.CompilerServices;

namespace StreamEvt.Reactive;

/// <summary>Shares a batch among threads by key, and puts the records back into the order that one thread would give.</summary>
internal sealed class Lanes(MonitorSet monitors, int count)
{
    private const int LeastBatch = 1024;

    private readonly Lane[] lanes = [.. Enumerable.Range(0, count).Select(_ => new Lane())];

    public void Observe(ArraySegment<Reading> batch, Action<MonitorRecord> emit)
    {
        // Expiry looks at all keys at once, so it needs them all at the same reading.
        if (count == 1 || batch.Count < LeastBatch || monitors.Monitors.Count < 2 || monitors.ExpireAfter is not null)
        {
            monitors.Observe(batch, emit);
            return;
        }

        Parallel.For(0, count, number => lanes[number].Observe(monitors, batch, number, count));

        // New keys change the set, and the cap admits them in order, so they wait for one thread.
        foreach (var index in lanes.SelectMany(lane => lane.Newcomers).Order()) monitors.Observe(batch[index], lanes[0].At(index));
        foreach (var (_, record) in lanes.SelectMany(lane => lane.Records).OrderBy(made => made.Index)) emit(record);
    }

    private sealed class Lane
    {
        private readonly Action<MonitorRecord> collect;
        private int[] own = [];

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
            if (own.Length <= batch.Length) own = new int[batch.Length + 1];
            var length = 0;
            for (var i = 0; i < batch.Length; i++)
            {
                own[length] = i;
                length += LaneOf(batch[i].Key, count) == number ? 1 : 0;
            }

            foreach (var index in own.AsSpan(0, length))
            {
                if (monitors.FindToChange(batch[index].Key) is { } monitor) monitor.Observe(batch[index], At(index));
                else Newcomers.Add(index);
            }
        }

        /// <summary>Every lane hashes every key, so the hash is cheap. A poor one costs only balance.</summary>
        private static int LaneOf(string key, int count)
        {
            var letters = key.Length < 2 ? 0u : (uint)(key[^1] + 31 * key[^2] + 961 * key[key.Length / 2] + 29_791 * key[0]);
            return (int)((ulong)((letters + (key.Length == 1 ? key[0] : 0u)) * 0x9E3779B1) * (uint)count >> 32);
        }
    }
}
