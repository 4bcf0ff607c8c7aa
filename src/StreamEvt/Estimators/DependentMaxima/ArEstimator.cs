using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>
/// Estimates the Gumbel AR(1) model of block maxima, or its GEV extension, as blocks arrive. Blocks may be missing.
/// </summary>
public sealed class ArEstimator : IResumable
{
    internal const int DefaultWindow = 5000;

    // The GEV fit sorts its window, so it is made again only when this share of it is new.
    private const double Staleness = 0.02;

    private readonly bool gev;
    private readonly Extent? window;
    private readonly List<PlacedValue> maxima = [];
    private LagMoments moments;
    private ArParameters fit;
    private PlacedValue last;
    private long unfitted;

    // The maxima before this one have left the window.
    private int first;

    private ArEstimator(bool gev, Extent? window)
    {
        window?.ThrowIfEmpty(nameof(window));
        this.gev = gev;
        this.window = window;
    }

    /// <summary>The fit to the maxima so far.</summary>
    public ArFit Current
    {
        get
        {
            var count = moments.Count;
            var pairs = moments.Pairs;
            PlacedValue[] kept = gev ? [.. Window] : [];
            var now = gev && unfitted > 0 ? ArEstimation.Gev(kept) : fit;
            return new(now, count, pairs, last.Value, gev, () =>
                gev ? ArEstimation.GevCovariance(kept) : ArEstimation.GumbelCovariance(now, count, pairs)
            );
        }
    }

    /// <summary>The latest fit, which for the GEV model may be a few blocks old.</summary>
    internal ref readonly ArParameters Parameters => ref fit;

    internal ref readonly LagMoments Moments => ref moments;

    internal PlacedValue Last => last;

    private List<PlacedValue> Window => maxima[first..];

    private string Settings => $"{(gev ? "gev-ar" : "gumbel-ar")} window={window}";

    /// <summary>
    /// The Gumbel model, at constant cost per block. With no window it is over all time, in constant memory.
    /// </summary>
    public static ArEstimator Gumbel(Extent? window = null) => new(false, window);

    /// <summary>The GEV model. It keeps its window, which by default is 5,000 maxima.</summary>
    public static ArEstimator Gev(Extent? window = null) => new(true, window ?? Extent.Of(DefaultWindow));

    /// <summary>Learns a block's maximum, and says whether the fit was made again.</summary>
    /// <exception cref="ArgumentException">The window is a duration and the block has no time.</exception>
    public bool Add(in Block block) => Add(new PlacedValue(block.Index, Clock.ToTicks(block.Start), block.Maximum));

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Settings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Settings, Sync);

    /// <summary>Fits a whole sample at once.</summary>
    internal static ArFit FitAll(IEnumerable<PlacedValue> sample, bool gev)
    {
        var estimator = new ArEstimator(gev, null);
        estimator.maxima.AddRange(sample);
        estimator.Forget(0);
        return estimator.Current;
    }

    internal bool Add(PlacedValue maximum)
    {
        if (!double.IsFinite(maximum.Value))
        {
            return false;
        }

        if (window is { } length)
        {
            SlideTo(maximum.Ticks, length);
            maxima.Add(maximum);
        }

        moments.Add(maximum, moments.Count > 0 ? last : null);
        last = maximum;
        unfitted++;
        if (gev && unfitted < Staleness * moments.Count)
        {
            return false;
        }

        Refit();
        return true;
    }

    /// <summary>Takes back the last maxima of a window.</summary>
    internal void Forget(int recent)
    {
        var kept = Math.Max(first, maxima.Count - recent);
        maxima.RemoveRange(kept, maxima.Count - kept);
        Rebuild();
        if (maxima.Count > 0)
        {
            last = maxima[^1];
        }

        Refit();
    }

    internal void Sync(StateCodec codec)
    {
        codec.Sync(maxima);
        codec.Sync(ref first);
        codec.Sync(ref unfitted);
        moments.Sync(codec);
        fit.Sync(codec);
        last.Sync(codec);
    }

    /// <summary>Drops the maxima that leave the window when a block of the given time comes.</summary>
    private void SlideTo(long ticks, Extent length)
    {
        if (length.Ticks > 0 && ticks == Clock.None)
        {
            throw new ArgumentException("A time window needs blocks with times.");
        }

        bool OldestLeaves() =>
            length.Ticks > 0 ? ticks - maxima[first].Ticks >= length.Ticks : moments.Count >= length.Readings;
        while (first < maxima.Count && OldestLeaves())
        {
            moments.Remove(maxima[first], first + 1 < maxima.Count ? maxima[first + 1] : null);
            first++;
        }

        // Summing afresh now and then keeps the rounding of subtractions from building up.
        if (first > maxima.Count / 4)
        {
            Rebuild();
        }
    }

    private void Refit()
    {
        fit = gev ? ArEstimation.Gev(Window) : ArEstimation.Gumbel(moments);
        unfitted = 0;
    }

    private void Rebuild()
    {
        maxima.RemoveRange(0, first);
        first = 0;
        moments = LagMoments.Of(maxima);
    }
}
