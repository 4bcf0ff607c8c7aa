namespace StreamEvt.Windows;

/// <summary>
/// The k largest values of all time, exactly, in memory proportional to k. NaN and infinities are not counted.
/// </summary>
public sealed class TopK : IResumable
{
    private readonly PriorityQueue<Ranked, Ranked> heap = new();
    private double gate = double.NegativeInfinity;
    private long count;

    /// <summary>Keeps the <paramref name="k"/> largest values; at least 1.</summary>
    public TopK(int k)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(k, 1);
        K = k;
    }

    /// <summary>How many values are kept.</summary>
    public int K { get; }

    /// <summary>How many values were added.</summary>
    public long Count => count;

    private string Settings => $"top-k k={K}";

    /// <summary>Adds a reading, and says whether it entered the top.</summary>
    public bool Add(in Reading reading)
    {
        if (!double.IsFinite(reading.Value))
        {
            return false;
        }

        var item = new Ranked(reading.Value, count, reading.Ticks, reading.IsCensored);
        count++;
        return Offer(item);
    }

    /// <summary>Adds many values, skipping with vector instructions those that cannot enter.</summary>
    public void Add(ReadOnlySpan<double> values)
    {
        var start = 0;
        while (start < values.Length)
        {
            var next = Scan.NextNotable(values, start, gate);
            count += next - start;
            if (next < values.Length)
            {
                Add(new Reading(values[next]));
            }

            start = next + 1;
        }
    }

    /// <summary>Takes in another window of at least the same k, as if its values had come after these.</summary>
    public void Merge(TopK other)
    {
        ArgumentNullException.ThrowIfNull(other);
        ArgumentOutOfRangeException.ThrowIfLessThan(other.K, K, nameof(other));
        var items = other.Ascending();
        items.Reverse();
        foreach (var item in items)
        {
            Offer(item with { Position = count + item.Position });
        }

        count += other.count;
    }

    /// <summary>A copy of the values kept.</summary>
    public TailSample ToSample() => Ranked.ToSample(Ascending(), count);

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Settings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Settings, Sync);

    internal void Sync(StateCodec codec)
    {
        var items = Ascending();
        codec.Sync(ref count);
        codec.Sync(items);
        if (!codec.IsLoading)
        {
            return;
        }

        heap.Clear();
        gate = double.NegativeInfinity;
        items.Reverse();
        foreach (var item in items)
        {
            Offer(item);
        }
    }

    private bool Offer(Ranked item)
    {
        if (item.Value <= gate)
        {
            return false;
        }

        if (heap.Count < K)
        {
            heap.Enqueue(item, item);
        }
        else
        {
            heap.DequeueEnqueue(item, item);
        }

        if (heap.Count == K)
        {
            gate = heap.Peek().Value;
        }

        return true;
    }

    private List<Ranked> Ascending()
    {
        var items = heap.UnorderedItems.Select(item => item.Element).ToList();
        items.Sort();
        return items;
    }
}
