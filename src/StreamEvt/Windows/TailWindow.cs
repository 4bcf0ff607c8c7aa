using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Windows;

/// <summary>
/// The upper tail of a sliding window, in fixed memory. The window moves by slices of a twentieth. Each slice keeps
/// every value above its floor, so the sample above the highest floor is complete.
/// </summary>
internal sealed class TailWindow(Extent window)
{
    private const int Slices = 20;
    private const double Share = 0.05;
    private const int LeastTarget = 40;
    private const int MostTargetInTime = 1000;

    // The last slice is the open one. Values are kept in order of arrival, so each slice owns a stretch of them.
    private readonly List<Slice> slices = new(Slices + 1);
    private double[] values = [];
    private bool[] censored = [];
    private int kept;
    private long count;

    // The floor of the open slice: only values above it are kept.
    private double gate = double.NegativeInfinity;

    // The count at which the open slice began, and the count or time at which it ends.
    private long openedAt;
    private long closesAt;

    // In a window of time, when the open slice began. An earlier time shows that this one was wild.
    private long openedTime;

    /// <summary>How many values the window spans.</summary>
    public long Count => count;

    /// <summary>How many excesses a fit should use.</summary>
    public int Target => (int)Math.Min(Math.Max(LeastTarget, Share * count), Math.Min(count / 4, MostTarget));

    /// <summary>The lowest threshold above which the sample is complete.</summary>
    public double Floor
    {
        get
        {
            var floor = double.NegativeInfinity;
            foreach (var slice in CollectionsMarshal.AsSpan(slices))
            {
                floor = double.MaxNative(floor, slice.Floor);
            }

            return floor;
        }
    }

    public ReadOnlySpan<double> Values => values.AsSpan(0, kept);

    public ReadOnlySpan<bool> Censored => censored.AsSpan(0, kept);

    private long StartInTime => window.Ticks > 0 && slices.Count > 0 ? slices[^1].Start : 0;

    private int MostTarget =>
        window.Ticks > 0 ? MostTargetInTime : Math.Max(LeastTarget, (int)(Share * window.Readings));

    /// <summary>
    /// Moves the window on to a time, and says whether that opened a new slice. Call it before each <see cref="Add"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Advance(long ticks)
    {
        if (Position(ticks) < closesAt && ticks >= openedTime)
        {
            return false;
        }

        OpenSlice(ticks);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, bool isCensored)
    {
        count++;
        if (kept == values.Length)
        {
            MakeRoom();
        }

        // Writing always and counting only sometimes spares a branch that cannot be predicted.
        values[kept] = value;
        censored[kept] = isCensored;
        kept += value > gate ? 1 : 0;
    }

    /// <summary>The threshold that leaves about <paramref name="target"/> values above it.</summary>
    public double ChooseThreshold(int target)
    {
        var floor = Floor;
        if (kept > target)
        {
            return Math.Max(floor, Ranked(target));
        }

        return kept > 0 && double.IsNegativeInfinity(floor) ? Ranked(kept - 1) : floor;
    }

    /// <summary>The kept value of a rank, where the largest has rank 0.</summary>
    public double Ranked(int rank)
    {
        var scratch = ArrayPool<double>.Shared.Rent(kept);
        Values.CopyTo(scratch);
        var value = Order.Largest(scratch.AsSpan(0, kept), rank);
        ArrayPool<double>.Shared.Return(scratch);
        return value;
    }

    /// <summary>Lowers every value above the limit to the limit, and marks it as censored.</summary>
    public void CensorAbove(double limit)
    {
        for (var i = 0; i < kept; i++)
        {
            if (values[i] > limit)
            {
                values[i] = limit;
                censored[i] = true;
            }
        }
    }

    /// <summary>Drops the slices that hold the last <paramref name="recent"/> values.</summary>
    public void Forget(long recent)
    {
        CloseSlice();
        var target = count - recent;
        while (count > target && slices.Count > 0)
        {
            count -= slices[^1].Count;
            kept = slices[^1].First;
            slices.RemoveAt(slices.Count - 1);
        }

        openedAt = count - (slices.Count > 0 ? slices[^1].Count : 0);
        openedTime = StartInTime;
        closesAt = 0;
        gate = Floor;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(slices);
        codec.Sync(ref gate);
        codec.Sync(ref count);
        codec.Sync(ref openedAt);
        codec.Sync(ref closesAt);
        var capacity = values.Length;
        codec.Sync(ref capacity);
        kept = codec.Length(kept);
        if (codec.IsLoading)
        {
            values = new double[capacity];
            censored = new bool[capacity];
            openedTime = StartInTime;
        }

        codec.Sync(values.AsSpan(0, kept));
        codec.Sync(censored.AsSpan(0, kept));
    }

    /// <summary>Where the stream stands, in the window's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Position(long ticks) => window.Ticks > 0 ? ticks : count;

    private void CloseSlice()
    {
        if (slices.Count > 0)
        {
            CollectionsMarshal.AsSpan(slices)[^1].Count = count - openedAt;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OpenSlice(long ticks)
    {
        CloseSlice();
        if (ticks < openedTime)
        {
            DateBackTo(ticks);
        }

        var length = Math.Max(1, (window.Ticks > 0 ? window.Ticks : window.Readings) / Slices);
        DropOldest(CountExpired(ticks, length));
        DropStaleFloors();
        if (kept < 1.2 * Target)
        {
            gate = double.NegativeInfinity;
        }

        slices.Add(
            new Slice
            {
                Start = ticks,
                First = kept,
                Floor = gate,
            }
        );
        openedAt = count;
        openedTime = StartInTime;
        closesAt = Position(ticks) + length;
    }

    private void DateBackTo(long ticks)
    {
        foreach (ref var slice in CollectionsMarshal.AsSpan(slices))
        {
            slice.Start = Math.Min(slice.Start, ticks);
        }
    }

    /// <summary>How many of the oldest slices must go for a new one of the given length to fit in the window.</summary>
    private int CountExpired(long ticks, long length)
    {
        var left = count;
        for (var i = 0; i < slices.Count; i++)
        {
            var fits =
                window.Ticks > 0 ? ticks + length - slices[i].Start <= window.Ticks : left + length <= window.Readings;
            if (fits)
            {
                return i;
            }

            left -= slices[i].Count;
        }

        return slices.Count;
    }

    /// <summary>
    /// After a fall, old floors hide the whole tail. The newer slices alone are then the better sample.
    /// </summary>
    private void DropStaleFloors()
    {
        var floor = Floor;
        if (Scan.CountAbove(Values, floor) >= LeastTarget / 4)
        {
            return;
        }

        var stale = slices.Count;
        var newerFloor = double.NegativeInfinity;
        for (; stale > 0 && slices[stale - 1].Floor < floor; stale--)
        {
            newerFloor = Math.Max(newerFloor, slices[stale - 1].Floor);
        }

        if (stale == slices.Count || kept == 0)
        {
            return;
        }

        var newerValues = Values[slices[stale].First..];
        if (Scan.CountAbove(newerValues, Math.Max(newerFloor, Ranked(kept - 1))) >= LeastTarget)
        {
            DropOldest(stale);
        }
    }

    private void DropOldest(int dropped)
    {
        if (dropped == 0)
        {
            return;
        }

        var first = dropped < slices.Count ? slices[dropped].First : kept;
        for (var i = 0; i < dropped; i++)
        {
            count -= slices[i].Count;
        }

        slices.RemoveRange(0, dropped);
        foreach (ref var slice in CollectionsMarshal.AsSpan(slices))
        {
            slice.First -= first;
        }

        kept -= first;
        Array.Copy(values, first, values, 0, kept);
        Array.Copy(censored, first, censored, 0, kept);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MakeRoom()
    {
        var wanted = 2 * Math.Max(LeastTarget, Target) + 12;
        if (values.Length < wanted)
        {
            var capacity = Math.Min(2 * wanted, 2 * MostTarget + 12);
            Array.Resize(ref values, capacity);
            Array.Resize(ref censored, capacity);
            return;
        }

        RaiseGate();
    }

    /// <summary>Drops the lowest quarter of the kept values, and raises every floor to match.</summary>
    private void RaiseGate()
    {
        gate = Ranked(kept * 3 / 4);
        var all = CollectionsMarshal.AsSpan(slices);
        var next = 0;
        for (var s = 0; s < all.Length; s++)
        {
            var (from, to) = (all[s].First, s + 1 < all.Length ? all[s + 1].First : kept);
            all[s].First = next;
            all[s].Floor = Math.Max(all[s].Floor, gate);
            for (var i = from; i < to; i++)
            {
                values[next] = values[i];
                censored[next] = censored[i];
                next += values[next] > gate ? 1 : 0;
            }
        }

        kept = next;
    }

    private struct Slice : ISyncable
    {
        public long Start;
        public long Count;
        public int First;
        public double Floor;

        public void Sync(StateCodec codec)
        {
            codec.Sync(ref Start);
            codec.Sync(ref Count);
            codec.Sync(ref First);
            codec.Sync(ref Floor);
        }
    }
}
