namespace StreamEvt.Windows;

/// <summary>A reading strictly above a threshold.</summary>
/// <param name="Reading">The reading.</param>
/// <param name="Threshold">The threshold as it stood before the reading.</param>
public readonly record struct Exceedance(Reading Reading, double Threshold)
{
    /// <summary>How far the value lies above the threshold.</summary>
    public double Excess => Reading.Value - Threshold;
}

/// <summary>
/// Picks out the readings strictly above a fixed or a tracked threshold. NaN and infinities are not counted.
/// </summary>
public sealed class Exceedances : IResumable
{
    private readonly double fixedThreshold;
    private readonly SlidingTopK? tracker;

    private Exceedances(double threshold, SlidingTopK? tracker)
    {
        fixedThreshold = threshold;
        this.tracker = tracker;
    }

    /// <summary>The threshold in force; null until a tracked one has a full window.</summary>
    public double? Threshold
    {
        get
        {
            if (tracker is null)
            {
                return fixedThreshold;
            }

            return tracker.Count == tracker.Window.Count ? tracker.Least : null;
        }
    }

    private string Settings =>
        tracker is null ? "exceedances fixed" : $"exceedances k={tracker.K} window={tracker.Window}";

    /// <summary>Uses a fixed threshold.</summary>
    public static Exceedances Over(double threshold) =>
        double.IsNaN(threshold)
            ? throw new ArgumentException("The threshold must be a number.", nameof(threshold))
            : new(threshold, null);

    /// <summary>Tracks the value that the given share of the last readings exceeded.</summary>
    /// <param name="share">The share of readings that should exceed it, above 0 and at most 0.5.</param>
    /// <param name="window">How many readings it is taken from.</param>
    public static Exceedances OverTracked(double share, int window)
    {
        if (share is not (> 0 and <= 0.5))
        {
            throw new ArgumentOutOfRangeException(nameof(share), "The share must be above 0 and at most 0.5.");
        }

        var k = Math.Max(1, (int)Math.Round(share * (window + 1.0)));
        return new(double.NaN, new SlidingTopK(k, Extent.Of(window)));
    }

    /// <summary>
    /// Appends to <paramref name="indices"/> the index of each finite value above the threshold, by a vector scan.
    /// </summary>
    public static void Find(ReadOnlySpan<double> values, double threshold, ICollection<int> indices)
    {
        ArgumentNullException.ThrowIfNull(indices);
        var i = Scan.NextNotable(values, 0, threshold);
        while (i < values.Length)
        {
            if (double.IsFinite(values[i]) && values[i] > threshold)
            {
                indices.Add(i);
            }

            i = Scan.NextNotable(values, i + 1, threshold);
        }
    }

    /// <summary>Judges a reading against the threshold in force, and then learns from it.</summary>
    public Exceedance? Add(in Reading reading)
    {
        var threshold = Threshold;
        tracker?.Add(reading);
        return reading.Value > threshold && double.IsFinite(reading.Value)
            ? new Exceedance(reading, threshold.Value)
            : null;
    }

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Settings, codec => tracker?.Sync(codec));

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) =>
        Snapshot.Read(snapshot, Settings, codec => tracker?.Sync(codec));
}
