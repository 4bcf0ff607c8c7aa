using System.Runtime.InteropServices;

namespace StreamEvt.Estimators;

/// <summary>The adaptive Pareto estimator on a stream: a sliding window, and the past only.</summary>
public sealed class AdaptiveParetoTracker : IResumable
{
    internal const int DefaultWindow = 20_000;
    private const int ReadingsPerFit = 50;
    private const int LeastReadings = 200;
    private const double BandwidthRatio = 1.8;
    private const int MostBandwidths = 7;

    // A bandwidth is fitted again when this share of its readings is new, which keeps the cost per reading constant.
    private const double Staleness = 1.0 / 24;

    private readonly AdaptiveParetoOptions options;
    private readonly Extent window;
    private readonly bool timed;
    private readonly List<TimedLog> points = [];
    private readonly LocalFit[] fits;
    private readonly double[] scores;
    private readonly double[] fittedAt;
    private ChosenTail tail;
    private TailStatus status;
    private long count;
    private long origin;
    private long latest;
    private long unscored;

    // The points before this one have left the window.
    private int first;

    /// <summary>Starts an estimator.</summary>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <param name="window">
    /// The widest bandwidth to choose from; null for 20,000 readings. A fixed bandwidth is its own window.
    /// </param>
    public AdaptiveParetoTracker(AdaptiveParetoOptions? options = null, Extent? window = null)
    {
        this.options = options ?? new();
        this.window = this.options.Bandwidth ?? window ?? Extent.Of(DefaultWindow);
        this.window.ThrowIfEmpty(nameof(window));
        timed = this.window.Ticks > 0;
        fits = new LocalFit[this.options.Bandwidth is null ? MostBandwidths : 1];
        scores = new double[BandwidthChoice.Forms * fits.Length];
        fittedAt = new double[fits.Length];
    }

    /// <summary>The law of the next reading. After a failed fit it is the last good one.</summary>
    public LocalTail Current
    {
        get
        {
            var body = new double[KernelSample.Length];
            var length = Resample(body);
            var shown = tail.IsUsable ? tail : tail with { Status = status };
            return new(shown, count, latest, () => body.Take(length).Select(value => (value, 1.0)));
        }
    }

    /// <summary>How the last attempt to fit went.</summary>
    public TailStatus Status => status;

    internal ref readonly ChosenTail Tail => ref tail;

    internal Span<TimedLog> Points => CollectionsMarshal.AsSpan(points)[first..];

    private string Settings => $"adaptive-pareto window={window} {options.Settings}";

    /// <summary>Learns a reading, and says whether the estimate was made again. Missing values are left out.</summary>
    /// <exception cref="ArgumentException">The window is a duration and the reading has no time.</exception>
    public bool Add(in Reading reading)
    {
        if (!double.IsFinite(reading.Value))
        {
            return false;
        }

        if (timed && reading.Ticks == Clock.None)
        {
            throw new ArgumentException("A time window needs readings with times.", nameof(reading));
        }

        if (count == 0)
        {
            origin = reading.Ticks;
        }

        count++;
        unscored++;
        latest = Math.Max(latest, reading.Ticks);

        var at = timed ? latest - origin : count;
        var afterGap = timed && points.Count > 0 && at - points[^1].At > window.Ticks;
        points.Add(new(at, reading.Value, reading.IsCensored));
        if (unscored < ReadingsPerFit && !afterGap)
        {
            return false;
        }

        var choosesByScore = fits.Length > 1 && options.Rule != BandwidthRule.Adaptive;
        if (choosesByScore && tail.IsUsable && !afterGap)
        {
            Score();
        }

        Fit(all: afterGap);
        return true;
    }

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Settings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Settings, Sync);

    /// <summary>Takes back the last readings, closes the gap that they leave, and fits again.</summary>
    internal void Forget(int recent)
    {
        var end = points.Count > 0 ? points[^1].At : 0;
        var kept = Math.Max(first, points.Count - recent);
        points.RemoveRange(kept, points.Count - kept);
        var gap = Points.IsEmpty ? 0 : end - points[^1].At;
        foreach (ref var point in Points)
        {
            point.At += gap;
        }

        if (recent > 0)
        {
            Array.Clear(scores);
        }

        Fit(all: true);
    }

    /// <summary>
    /// Fills a sample whose plain law is the kernel-weighted law of the last readings, and returns its length.
    /// </summary>
    internal int Resample(Span<double> sample)
    {
        var recent = Points;
        if (recent.IsEmpty)
        {
            return 0;
        }

        var reach = Math.Min(tail.Readings, recent.Length - 1);
        if (tail.Line.IsRare)
        {
            // The body then holds rare levels too, which so few points would place badly.
            KernelSample.FillFinely(sample, recent, reach, options.Kernel);
        }
        else
        {
            KernelSample.Fill(sample, recent, reach, options.Kernel);
        }

        return KernelSample.Length;
    }

    internal void Sync(StateCodec codec)
    {
        codec.Sync(points);
        codec.Sync(ref first);
        foreach (ref var fit in fits.AsSpan())
        {
            fit.Sync(codec);
        }

        codec.Sync(scores);
        codec.Sync(fittedAt);
        tail.Sync(codec);
        codec.Sync(ref status);
        codec.Sync(ref count);
        codec.Sync(ref origin);
        codec.Sync(ref latest);
        codec.Sync(ref unscored);
    }

    private void Score()
    {
        // Predictions are remembered for about a third of the window.
        var memory = Math.Exp(-3.0 * unscored / Math.Max(window.Count ?? Points.Length, 20 * ReadingsPerFit));
        foreach (ref var score in scores.AsSpan())
        {
            score *= memory;
        }

        var unseen = Points[^(int)Math.Min(unscored, Points.Length)..];
        BandwidthChoice.Score(fits, unseen, tail.Line, options, scores);
    }

    private void Fit(bool all)
    {
        unscored = 0;
        var now = Points.IsEmpty ? 0 : points[^1].At;
        var widest = (double)(window.Count ?? window.Ticks);
        DropBefore(now - widest);

        var needed = count < LeastReadings || !timed ? Math.Min(LeastReadings, widest) : ReadingsPerFit;
        if (Points.Length < needed)
        {
            status = tail.IsUsable ? TailStatus.TooFewExcesses : TailStatus.WarmingUp;
            Array.Clear(fits);
            return;
        }

        for (var i = 0; i < fits.Length; i++)
        {
            if (all || !IsFresh(i))
            {
                var bandwidth = widest * Math.Pow(BandwidthRatio, i + 1 - fits.Length);
                var testsChange = options.Rule == BandwidthRule.Adaptive;
                fits[i] = KernelPareto.Fit(Points, now, bandwidth, options.Kernel, testsChange: testsChange);
                fittedAt[i] = count;
            }
        }

        var chosen = BandwidthChoice.Choose(fits, scores, options);
        status = chosen.Status;
        if (chosen.IsUsable)
        {
            tail = chosen with { Readings = Math.Min(chosen.Readings, Points.Length) };
        }
    }

    private bool IsFresh(int i) =>
        fits[i].IsUsable && count - fittedAt[i] < Staleness * Math.Min(fits[i].Readings, Points.Length);

    private void DropBefore(double at)
    {
        first += TimedLog.Find(Points, at);
        if (first > points.Count / 4)
        {
            points.RemoveRange(0, first);
            first = 0;
        }
    }
}
