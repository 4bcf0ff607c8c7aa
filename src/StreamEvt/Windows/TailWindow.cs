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
    private const int ValuesPerExcess = 20;
    private const int LeastTarget = 40;
    private const int MostTargetInTime = 1000;
    private const int SlicesOfAYoungWindow = 2;

    // The last slice is the open one. Values are kept in order of arrival, so each slice owns a stretch of them.
    private readonly List<Slice> slices = new(SlicesOfAYoungWindow);
    private double[] values = [];
    private CensoredPlaces censored;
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
    public int Target => (int)Math.Min(Math.Max(LeastTarget, count / ValuesPerExcess), Math.Min(count / 4, MostTarget));

    /// <summary>The lowest threshold above which the sample is complete.</summary>
    public double Floor { get; private set; } = double.NegativeInfinity;

    public ReadOnlySpan<double> Values => values.AsSpan(0, kept);

    /// <summary>The places of the censored among the <see cref="Values"/>, in ascending order.</summary>
    public ReadOnlySpan<int> Censored => censored.All;

    private long StartInTime => window.Ticks > 0 && slices.Count > 0 ? slices[^1].Start : 0;

    private int MostTarget =>
        window.Ticks > 0 ? MostTargetInTime : Math.Max(LeastTarget, window.Readings / ValuesPerExcess);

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
    public void Add(double value, bool isCensored, Precision precision = default)
    {
        count++;
        if (kept == values.Length)
        {
            MakeRoom();
        }

        if (value <= gate)
        {
            return;
        }

        if (isCensored)
        {
            censored.Add(kept);
        }

        values[kept] = precision.RoundUp(value);
        kept++;
    }

    /// <summary>Lends its spare room for at most so many values. Nothing may change until <see cref="AddQueued"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueQueue Lend(long most)
    {
        var isTimed = window.Ticks > 0;
        var length = Math.Min(isTimed ? most : Math.Min(most, closesAt - count), values.Length - kept);
        var duration = isTimed ? (ulong)Math.Max(0, closesAt - openedTime) : ulong.MaxValue;
        return new(values, kept, kept + (int)Math.Max(0, length), openedTime, duration);
    }

    /// <summary>The twin of <see cref="Advance"/> and <see cref="Add"/> for the values in the room that it has lent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddQueued(Span<double> queued, Precision precision)
    {
        var added = queued[..Scan.KeepAbove(queued, gate, origin: 0, queued)];
        foreach (ref var value in added)
        {
            value = precision.RoundUp(value);
        }

        count += queued.Length;
        kept += added.Length;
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
    public double Ranked(int rank) => Order.Ranked(Values, rank);

    /// <summary>Lowers every value above the limit to the limit, and marks it as censored.</summary>
    public void CensorAbove(double limit)
    {
        for (var i = 0; i < kept; i++)
        {
            if (values[i] > limit)
            {
                values[i] = limit;
                censored.Add(i);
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

        censored.KeepRange(0, kept);
        FindFloor();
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
        kept = codec.Count(kept);
        if (codec.IsLoading)
        {
            values = new double[capacity];
            FindFloor();
            openedTime = StartInTime;
        }

        codec.Sync(values.AsSpan(0, kept));
        censored.Sync(codec, kept);
    }

    /// <summary>Where the stream stands, in the window's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Position(long ticks) => window.Ticks > 0 ? ticks : count;

    private void FindFloor()
    {
        var floor = double.NegativeInfinity;
        foreach (ref var slice in CollectionsMarshal.AsSpan(slices))
        {
            floor = double.MaxNative(floor, slice.Floor);
        }

        Floor = floor;
    }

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

        if (slices.Count == slices.Capacity)
        {
            slices.Capacity = Math.Max(Slices + 1, slices.Count + 1);
        }

        Floor = Math.Max(Floor, gate);
        slices.Add(
            new Slice
            {
                Start = window.Ticks > 0 ? ticks : 0,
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
        var hasOlderFloor = slices.Count > 0 && slices[^1].Floor < floor;
        if (!hasOlderFloor || kept == 0 || Scan.CountAbove(Values, floor) >= LeastTarget / 4)
        {
            return;
        }

        var stale = slices.Count;
        var newerFloor = double.NegativeInfinity;
        for (; stale > 0 && slices[stale - 1].Floor < floor; stale--)
        {
            newerFloor = Math.Max(newerFloor, slices[stale - 1].Floor);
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

        FindFloor();
        censored.KeepRange(first, kept);
        kept -= first;
        Array.Copy(values, first, values, 0, kept);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MakeRoom()
    {
        var wanted = 2 * Math.Max(LeastTarget, Target) + 12;
        if (values.Length < wanted)
        {
            Array.Resize(ref values, Math.Min(2 * wanted, 2 * MostTarget + 12));
            return;
        }

        RaiseGate();
    }

    /// <summary>Drops the lowest quarter of the kept values, and raises every floor to match.</summary>
    private void RaiseGate()
    {
        gate = Ranked(kept * 3 / 4);
        Floor = Math.Max(Floor, gate);
        censored.KeepAbove(Values, gate);
        var all = CollectionsMarshal.AsSpan(slices);
        var next = 0;
        for (var s = 0; s < all.Length; s++)
        {
            var (from, to) = (all[s].First, s + 1 < all.Length ? all[s + 1].First : kept);
            all[s].First = next;
            all[s].Floor = Math.Max(all[s].Floor, gate);
            next += Scan.KeepAbove(Values[from..to], gate, origin: 0, values.AsSpan(next));
        }

        kept = next;
    }

    [StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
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
