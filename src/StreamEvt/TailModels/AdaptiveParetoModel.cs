using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.TailModels;

/// <summary>The adaptive Pareto estimator as a monitor's model. Values of zero or less count as below its threshold.</summary>
internal sealed class AdaptiveParetoModel(AdaptiveParetoOptions options, Extent window) : TailModel
{
    private const int ScreenedEvery = 90;
    private const double LargestLogLevel = 345;

    // Beyond this index, each tenfold rarer level is over a hundred times higher: the sample mixes laws.
    private const double LargestIndex = 2;

    private readonly AdaptiveParetoTracker tracker = new(options, window);
    private readonly BodySample body = new();
    private Glitches glitches;
    private double threshold;
    private double rate;
    private double plausible = double.PositiveInfinity;
    private long seen;

    public override TailStatus Status =>
        tracker.Status == TailStatus.Ok && tracker.Tail.Line.Index > LargestIndex ? TailStatus.PoorFit : tracker.Status;

    public override bool HasFit => tracker.Tail.IsUsable;

    public override double Threshold => threshold;

    public override double SampleSize => tracker.Tail.Readings;

    public override bool Learn(double value, long ticks, bool censored)
    {
        var isWild = value > Glitches.Ratio * plausible && Survival(value) * SampleSize < Glitches.Chance;
        if (isWild && glitches.Admit(seen))
        {
            value = plausible;
            censored = true;
        }

        seen++;
        if (seen % ScreenedEvery == 0 && !HasFit)
        {
            CensorEarlyGlitches();
        }

        var refitted = tracker.Add(new Reading(value) { Ticks = ticks, IsCensored = censored });
        if (refitted)
        {
            FollowFit();
        }

        return refitted;
    }

    public override void Forget(int recent)
    {
        tracker.Forget(recent);
        FollowFit();
    }

    public override double Level(double risk) =>
        risk < rate
            ? Math.Exp(Math.Min(tracker.Tail.Line.LogLevel(risk), LargestLogLevel))
            : body.Level((risk - rate) / (1 - rate), threshold);

    public override double Survival(double value) =>
        value >= threshold
            ? Math.Exp(tracker.Tail.Line.LogSurvival(Math.Log(value)))
            : rate + (1 - rate) * body.Survival(value, threshold);

    public override double Shortfall(double level)
    {
        if (level < threshold)
        {
            return body.Shortfall(level, threshold, rate / Survival(level), Shortfall(threshold));
        }

        var index = tracker.Tail.Line.Index;
        return index < 1 ? level / (1 - index) : double.PositiveInfinity;
    }

    public override ModelDescription Describe()
    {
        var tail = tracker.Current;
        return new()
        {
            Excesses = tail.Excesses,
            Level = tail.Level,
            Shape = tail.Shape,
            Scale = tail.Shape?.Affine(0, threshold),
            Bandwidth = tail.Bandwidth,
        };
    }

    public override void Sync(StateCodec codec)
    {
        tracker.Sync(codec);
        body.Sync(codec);
        glitches.Sync(codec);
        codec.Sync(ref threshold);
        codec.Sync(ref rate);
        codec.Sync(ref plausible);
        codec.Sync(ref seen);
    }

    private void FollowFit()
    {
        if (tracker.Status is not (TailStatus.Ok or TailStatus.LightTail))
        {
            return;
        }

        threshold = Math.Exp(tracker.Tail.Line.LogThreshold);
        rate = Math.Exp(tracker.Tail.Line.LogRate);
        Span<double> sample = stackalloc double[BodySample.Capacity];
        body.Replace(sample[..tracker.Resample(sample)]);
        plausible = Level(Math.Min(rate / 2, 1 / SampleSize));
    }

    private void CensorEarlyGlitches()
    {
        var latest = tracker.Points[^Math.Min(tracker.Points.Length, 4 * ScreenedEvery)..];
        double[] values = [.. latest.ToArray().Select(point => point.Value).OrderDescending()];
        if (values.Length < ScreenedEvery / 2)
        {
            return;
        }

        var limit = Glitches.EarlyLimit(values, values[values.Length / 4]);
        foreach (ref var point in tracker.Points)
        {
            if (point.Value > limit)
            {
                point = new(point.At, limit, true);
            }
        }
    }
}
