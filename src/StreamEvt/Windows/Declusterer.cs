namespace StreamEvt.Windows;

/// <summary>Exceedances that lie close together.</summary>
/// <param name="Start">The time of the first one.</param>
/// <param name="End">The time of the last one.</param>
/// <param name="Peak">The largest value.</param>
/// <param name="PeakTime">When the largest value came.</param>
/// <param name="Size">How many exceedances there were.</param>
public readonly record struct Cluster(
    DateTimeOffset? Start,
    DateTimeOffset? End,
    double Peak,
    DateTimeOffset? PeakTime,
    long Size
);

/// <summary>
/// Runs declustering, and the extremal index, in constant memory. NaN and infinities are not counted.
/// </summary>
public sealed class Declusterer : IResumable
{
    private readonly double threshold;
    private readonly int run;
    private long exceedances;
    private long clusters;

    // The values at or below the threshold since the last exceedance, and the sums that the intervals estimate needs.
    private long quiet;
    private long longestGap;
    private double gaps;
    private double gapProducts;

    // The open cluster, if its size is above 0.
    private long size;
    private long start;
    private long end;
    private long peakTime;
    private double peak;

    /// <summary>Groups the values strictly above <paramref name="threshold"/>.</summary>
    /// <param name="threshold">The threshold.</param>
    /// <param name="run">How many values in a row at or below it end a cluster; at least 1.</param>
    public Declusterer(double threshold, int run)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(run, 1);
        if (double.IsNaN(threshold))
        {
            throw new ArgumentException("The threshold must be a number.", nameof(threshold));
        }

        this.threshold = threshold;
        this.run = run;
    }

    /// <summary>
    /// The runs estimate of the extremal index, clusters over exceedances; null before the first exceedance.
    /// </summary>
    public double? RunsIndex => exceedances == 0 ? null : (double)clusters / exceedances;

    /// <summary>
    /// The intervals estimate of the extremal index (Ferro and Segers 2003); null before the second exceedance.
    /// </summary>
    /// <remarks>With no gap above 2 their first form applies, and it is then never below 1.</remarks>
    public double? IntervalsIndex
    {
        get
        {
            if (exceedances < 2)
            {
                return null;
            }

            return longestGap <= 2 ? 1 : Math.Min(1, 2 * gaps * gaps / ((exceedances - 1) * gapProducts));
        }
    }

    private string Settings => FormattableString.Invariant($"declusterer threshold={threshold} run={run}");

    /// <summary>Adds a reading, and returns the cluster that it ends, if any.</summary>
    public Cluster? Add(in Reading reading)
    {
        if (!double.IsFinite(reading.Value))
        {
            return null;
        }

        if (reading.Value <= threshold)
        {
            quiet++;
            return quiet == run ? Flush() : null;
        }

        if (exceedances > 0)
        {
            longestGap = Math.Max(longestGap, quiet + 1);
            gaps += quiet;
            gapProducts += quiet * (quiet - 1.0);
        }

        if (size == 0)
        {
            clusters++;
            start = reading.Ticks;
            peak = double.NegativeInfinity;
        }

        if (reading.Value > peak)
        {
            peak = reading.Value;
            peakTime = reading.Ticks;
        }

        exceedances++;
        size++;
        end = reading.Ticks;
        quiet = 0;
        return null;
    }

    /// <summary>Ends and returns the open cluster, if any.</summary>
    public Cluster? Flush()
    {
        if (size == 0)
        {
            return null;
        }

        var cluster = new Cluster(Clock.ToTime(start), Clock.ToTime(end), peak, Clock.ToTime(peakTime), size);
        size = 0;
        return cluster;
    }

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Settings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Settings, Sync);

    private void Sync(StateCodec codec)
    {
        codec.Sync(ref quiet);
        codec.Sync(ref exceedances);
        codec.Sync(ref clusters);
        codec.Sync(ref longestGap);
        codec.Sync(ref start);
        codec.Sync(ref end);
        codec.Sync(ref peakTime);
        codec.Sync(ref size);
        codec.Sync(ref gaps);
        codec.Sync(ref gapProducts);
        codec.Sync(ref peak);
    }
}
