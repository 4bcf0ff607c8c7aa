using System.Runtime.InteropServices;

namespace StreamEvt.Judges;

/// <summary>The largest peaks so far, from the largest down, in fixed memory.</summary>
internal readonly struct LargestPeaks(int capacity) : ISyncable
{
    private readonly List<double> peaks = [];

    public ReadOnlySpan<double> Descending => CollectionsMarshal.AsSpan(peaks);

    public int Count => peaks.Count;

    public bool IsFull => peaks.Count == capacity;

    /// <summary>Adds a peak, and says whether it is among the largest.</summary>
    public bool Add(double peak)
    {
        if (IsFull && peak <= peaks[^1])
        {
            return false;
        }

        if (IsFull)
        {
            peaks.RemoveAt(capacity - 1);
        }

        peaks.Capacity = capacity;
        peaks.Insert(CountAbove(peak), peak);
        return true;
    }

    public int CountAbove(double peak) => Scan.CountAbove(Descending, peak);

    /// <summary>Keeps every other peak, which leaves the quantiles of a sample of half the size.</summary>
    public void Halve(bool keepsLargest)
    {
        var kept = 0;
        for (var rank = keepsLargest ? 0 : 1; rank < peaks.Count; rank += 2)
        {
            peaks[kept++] = peaks[rank];
        }

        peaks.RemoveRange(kept, peaks.Count - kept);
    }

    public void Sync(StateCodec codec) => codec.Sync(peaks);
}
