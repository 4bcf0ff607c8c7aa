using StreamEvt;
using StreamEvt.State;
using StreamEvt.TailModels;

namespace OwnStages;

/// <summary>An exponential law above the top 5% of a window, and the window's own quantiles below.</summary>
/// <param name="window">How far back it looks.</param>
public sealed class ExponentialTail(Extent window) : TailModel
{
    private const int LeastValues = 200;
    private const int FitEvery = 50;

    private readonly List<Point> points = [];

    // The window at the last fit, from the largest value down.
    private readonly List<double> ranked = [];
    private int excesses;
    private double scale;
    private long learnt;

    /// <summary>For <see cref="MonitorOptions.TailModel"/>.</summary>
    public static Stage<TailModel> Stage { get; } =
        new("exponential", options => new ExponentialTail(options.Window ?? Extent.Of(5000)));

    /// <inheritdoc/>
    public override bool HasFit => scale > 0;

    /// <inheritdoc/>
    public override double SampleSize => ranked.Count;

    /// <inheritdoc/>
    public override TailStatus Status => HasFit && points.Count < LeastValues ? TailStatus.TooFewExcesses : base.Status;

    /// <inheritdoc/>
    public override double Threshold => ranked[excesses];

    private double Rate => excesses / SampleSize;

    /// <inheritdoc/>
    public override bool Learn(double value, long ticks, bool censored)
    {
        points.Add(new() { Ticks = ticks, Value = value });
        while (points.Count > window.Count || ticks - points[0].Ticks >= window.Duration?.Ticks)
        {
            points.RemoveAt(0);
        }

        learnt++;
        return learnt % FitEvery == 0 && Fit();
    }

    /// <inheritdoc/>
    public override void Forget(int recent)
    {
        var kept = Math.Max(0, points.Count - recent);
        points.RemoveRange(kept, points.Count - kept);
        Fit();
    }

    /// <inheritdoc/>
    public override double Level(double risk) =>
        risk < Rate ? Threshold + scale * Math.Log(Rate / risk) : ranked[(int)(risk * (ranked.Count - 1))];

    /// <inheritdoc/>
    public override double Survival(double value) =>
        value >= Threshold
            ? Rate * Math.Exp((Threshold - value) / scale)
            : ranked.Count(other => other > value) / SampleSize;

    /// <inheritdoc/>
    public override void Sync(StateCodec codec)
    {
        codec.Sync(points);
        codec.Sync(ranked);
        codec.Sync(ref excesses);
        codec.Sync(ref scale);
        codec.Sync(ref learnt);
    }

    private bool Fit()
    {
        if (points.Count < LeastValues)
        {
            return false;
        }

        double[] sorted = [.. points.Select(point => point.Value).OrderDescending()];
        var threshold = sorted[sorted.Length / 20];
        var above = sorted.Count(value => value > threshold);
        if (above < 5)
        {
            return false;
        }

        // A quarter of an exponential law lies beyond log 4 times its scale, and no glitch can move that point.
        scale = (sorted[above / 4] - threshold) / Math.Log(4);
        excesses = above;
        ranked.Clear();
        ranked.AddRange(sorted);
        return true;
    }

    private struct Point : ISyncable
    {
        public long Ticks;
        public double Value;

        public void Sync(StateCodec codec)
        {
            codec.Sync(ref Ticks);
            codec.Sync(ref Value);
        }
    }
}
