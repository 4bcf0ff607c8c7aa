namespace StreamEvt.Judges;

/// <summary>The largest peaks so far, to six figures, from the largest down, in fixed memory.</summary>
internal struct LargestPeaks(int capacity) : ISyncable
{
    private const int Digits = 20;

    // A young series has few peaks, and is given room for no more.
    private const int FirstRoom = 8;

    // Anything larger could be rounded up to infinity.
    private const double LargestRounded = 1e308;

    private double[] peaks = [];
    private int count;

    public readonly ReadOnlySpan<double> Descending => peaks.AsSpan(0, count);

    public readonly int Count => count;

    public readonly bool IsFull => count == capacity;

    /// <summary>A peak as it is remembered.</summary>
    public static double Round(double peak) => peak < LargestRounded ? new Precision(Digits).RoundUp(peak) : peak;

    /// <summary>Adds a peak, and says whether it is among the largest.</summary>
    public bool Add(double peak)
    {
        if (IsFull && peak <= peaks[count - 1])
        {
            return false;
        }

        var rank = CountAbove(peak);
        count = Math.Min(count + 1, capacity);
        MakeRoom();
        Descending[rank..^1].CopyTo(peaks.AsSpan(rank + 1));
        peaks[rank] = Round(peak);
        return true;
    }

    public readonly int CountAbove(double peak) => Scan.CountAbove(Descending, Round(peak));

    /// <summary>Keeps every other peak, which leaves the quantiles of a sample of half the size.</summary>
    public void Halve(bool keepsLargest)
    {
        var kept = 0;
        for (var rank = keepsLargest ? 0 : 1; rank < count; rank += 2)
        {
            peaks[kept++] = peaks[rank];
        }

        count = kept;
    }

    public void Sync(StateCodec codec)
    {
        count = codec.Count(count);
        MakeRoom();
        codec.Sync(peaks.AsSpan(0, count));
    }

    private void MakeRoom()
    {
        if (count > peaks.Length)
        {
            Array.Resize(ref peaks, count <= FirstRoom ? FirstRoom : capacity);
        }
    }
}
