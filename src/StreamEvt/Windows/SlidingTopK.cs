namespace StreamEvt.Windows;

/// <summary>
/// The k largest values of a sliding window, exactly. Memory is proportional to the window, since on falling input
/// every value has its turn at the top. NaN and infinities are not counted.
/// </summary>
public sealed class SlidingTopK : IResumable
{
    private static readonly Comparer<Ranked> LargestFirst = Comparer<Ranked>.Create((a, b) => b.CompareTo(a));

    private readonly Queue<Ranked> arrivals = new();

    // In ascending order.
    private readonly List<Ranked> top = [];

    // Values that have left the window stay in here until they surface or the heap is rebuilt.
    private readonly PriorityQueue<Ranked, Ranked> rest = new(LargestFirst);
    private long position;

    /// <summary>
    /// Keeps the <paramref name="k"/> largest values, at least 1, of the last readings or of the last stretch of time.
    /// </summary>
    public SlidingTopK(int k, Extent window)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(k, 1);
        window.ThrowIfEmpty(nameof(window));
        K = k;
        Window = window;
    }

    /// <summary>How many values are kept.</summary>
    public int K { get; }

    /// <summary>The window. A value leaves a time window when a reading comes that much later, or more.</summary>
    public Extent Window { get; }

    /// <summary>How many values are in the window.</summary>
    public int Count => arrivals.Count;

    /// <summary>The k-th largest value, or null while there are fewer.</summary>
    internal double? Least => top.Count == K ? top[0].Value : null;

    private string Settings => $"sliding-top-k k={K} window={Window}";

    /// <summary>Adds a reading, and says whether the top changed. Readings come in time order.</summary>
    /// <exception cref="ArgumentException">The window is a duration and the reading has no time.</exception>
    public bool Add(in Reading reading)
    {
        if (!double.IsFinite(reading.Value))
        {
            return false;
        }

        if (Window.Ticks > 0 && reading.Ticks == Clock.None)
        {
            throw new ArgumentException("A time window needs readings with times.", nameof(reading));
        }

        var changed = false;
        while (OldestLeavesAt(reading.Ticks))
        {
            changed |= RemoveOldest();
        }

        if (rest.Count > 2 * Count + 16)
        {
            Rebuild();
        }

        changed |= Insert(new(reading.Value, position, reading.Ticks, reading.IsCensored));
        position++;
        return changed;
    }

    /// <summary>A copy of the values at the top.</summary>
    public TailSample ToSample() => Ranked.ToSample(top, Count);

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Settings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Settings, Sync);

    internal void Sync(StateCodec codec)
    {
        var items = arrivals.ToList();
        codec.Sync(ref position);
        codec.Sync(items);
        if (!codec.IsLoading)
        {
            return;
        }

        arrivals.Clear();
        top.Clear();
        rest.Clear();
        foreach (var item in items)
        {
            Insert(item);
        }
    }

    private bool OldestLeavesAt(long ticks) =>
        arrivals.TryPeek(out var oldest)
        && (Window.Ticks > 0 ? ticks - oldest.Ticks >= Window.Ticks : Count >= Window.Readings);

    private bool Insert(Ranked item)
    {
        arrivals.Enqueue(item);
        if (top.Count == K)
        {
            if (item.CompareTo(top[0]) < 0)
            {
                rest.Enqueue(item, item);
                return false;
            }

            rest.Enqueue(top[0], top[0]);
            top.RemoveAt(0);
        }

        top.Insert(~top.BinarySearch(item), item);
        return true;
    }

    private bool RemoveOldest()
    {
        var oldest = arrivals.Dequeue();
        if (oldest.CompareTo(top[0]) < 0)
        {
            return false;
        }

        top.RemoveAt(top.BinarySearch(oldest));
        while (rest.TryDequeue(out var next, out _))
        {
            var isInWindow = next.Position > oldest.Position;
            if (isInWindow)
            {
                top.Insert(0, next);
                break;
            }
        }

        return true;
    }

    private void Rebuild()
    {
        rest.Clear();
        foreach (var item in arrivals)
        {
            if (item.CompareTo(top[0]) < 0)
            {
                rest.Enqueue(item, item);
            }
        }
    }
}
