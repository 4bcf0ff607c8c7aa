using System.Buffers;
using System.Runtime.CompilerServices;
using StreamEvt.Diagnostics;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Models;

/// <summary>Peaks over a threshold: a predictive generalized Pareto law above it, and a thinned sample below it.</summary>
internal sealed class PotModel(Extent extent, ThresholdRule? rule = null, bool testsFit = false) : TailModel
{
    private const int LeastValues = 200;
    private const int LeastExcesses = 10;
    private const int RecordFitDelay = 2;

    private readonly TailWindow window = new(extent);
    private readonly BodySample body = new();
    private readonly GpdPredictive tail = new();
    private TailStatus status;
    private double threshold,
        rate,
        size,
        record = double.PositiveInfinity;
    private long seen,
        nextFit,
        nextRuling,
        ruledK;
    private Glitches glitches;

    public override TailStatus Status => status;

    public override bool HasFit => tail.HasFit;

    public override double Threshold => threshold;

    public override double SampleSize => size;

    [MethodImpl(HotPath.Options)]
    public override bool Learn(double value, long ticks, bool censored)
    {
        if (window.Advance(ticks) && window.Count == 0)
        {
            StartOver();
        }

        if (value > record)
        {
            (value, censored) = MeetRecord(value, censored);
        }

        window.Add(value, censored);
        body.Add(value, window.Count);
        if (++seen < nextFit)
        {
            return false;
        }

        Fit();
        return true;
    }

    public override void Forget(int recent)
    {
        window.Forget(recent);
        Fit();
    }

    public override double Level(double risk, double guess = double.NaN) =>
        risk < rate
            ? threshold + tail.InverseSurvival(risk / rate, guess - threshold)
            : body.Level((risk - rate) / (1 - rate), threshold);

    public override double Survival(double value) =>
        value >= threshold
            ? rate * tail.Survival(value - threshold)
            : rate + (1 - rate) * body.Survival(value, threshold);

    public override double Shortfall(double level) =>
        level >= threshold
            ? level + tail.Law.MeanExcess(level - threshold)
            : body.Shortfall(level, threshold, rate / Survival(level), Shortfall(threshold));

    /// <summary>Intervals come from the likelihood alone, since the prior would bend them.</summary>
    public override ModelDescription Describe()
    {
        var buffer = new double[window.Values.Length + 1];
        var (exact, censored) = CopyExcesses(threshold, buffer);
        var fit = Gpd.Fit(buffer.AsSpan(0, exact), buffer.AsSpan(exact, censored), threshold, window.Count, tail.Law);
        var posterior =
            exact < LeastExcesses
                ? null
                : new GpdLevelPosterior(buffer.AsSpan(0, exact), buffer.AsSpan(exact, censored), tail);
        Estimate TailLevel(double risk)
        {
            var level = Level(risk);
            var ends = posterior?.Interval(Math.Log(rate / risk), (1 - rate) / (rate * size), level - threshold);
            return new(level, null, threshold + ends?.Lower, threshold + ends?.Upper);
        }

        return new(fit.K, risk => risk < rate / 2 ? TailLevel(risk) : BodyLevel(risk))
        {
            Shape = fit.Shape ?? new(tail.Law.Shape),
            Scale = fit.Scale ?? new(tail.Law.Scale),
        };
    }

    public override void Sync(StateCodec codec)
    {
        window.Sync(codec);
        body.Sync(codec);
        tail.Sync(codec);
        codec.Sync(ref status);
        codec.Sync(ref threshold);
        codec.Sync(ref rate);
        codec.Sync(ref size);
        codec.Sync(ref record);
        codec.Sync(ref seen);
        codec.Sync(ref nextFit);
        codec.Sync(ref nextRuling);
        codec.Sync(ref ruledK);
        glitches.Sync(codec);
    }

    /// <summary>Near or below the threshold a level is as good as an order statistic, with a binomial interval.</summary>
    private Estimate BodyLevel(double risk)
    {
        var margin =
            Estimate.Z95 * Math.Sqrt(risk * (1 - risk) / (risk < rate ? size : Math.Min(size, BodySample.Capacity)));
        return new(Level(risk), null, Level(risk + margin), Level(Math.Max(risk - margin, risk / 4)));
    }

    /// <summary>The window is empty, at the start or after a long gap.</summary>
    private void StartOver()
    {
        body.Clear();
        (nextFit, record) = (0, double.PositiveInfinity);
    }

    /// <summary>A value above all that the fit has seen is a glitch, to be censored, or news, to be fitted soon.</summary>
    private (double Value, bool Censored) MeetRecord(double value, bool censored)
    {
        if (
            value - threshold > Glitches.Ratio * tail.Largest
            && Survival(value) * size < Glitches.Chance
            && glitches.Admit(seen)
        )
        {
            return (record, true);
        }

        nextFit = Math.Min(nextFit, seen + RecordFitDelay);
        return (value, censored);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Fit()
    {
        nextFit = seen + Math.Max(window.Count / 32, 25);
        if (window.Count < Math.Min(LeastValues, extent.Count / 2 ?? (seen < LeastValues ? LeastValues : 0)))
        {
            status = HasFit ? TailStatus.TooFewExcesses : TailStatus.WarmingUp;
            return;
        }

        if (double.IsInfinity(record) && window.Values.Length >= LeastExcesses)
        {
            window.CensorAbove(Glitches.EarlyLimit(window.Ranked, window.ChooseThreshold(window.Target)));
        }

        var buffer = ArrayPool<double>.Shared.Rent(window.Values.Length + 1);
        var candidate = threshold;
        var (exact, censored) = CopyExcesses(candidate, buffer);

        // The threshold stays while it serves, since choosing one costs more than a fit.
        var target = rule is null ? window.Target : RuledTarget(rule);
        if (!HasFit || candidate < window.Floor || Math.Abs(exact + censored - target) > 0.15 * target)
        {
            candidate = window.ChooseThreshold(target);
            (exact, censored) = CopyExcesses(candidate, buffer);
        }

        status =
            exact < LeastExcesses
                ? censored >= LeastExcesses
                    ? TailStatus.Saturated
                    : TailStatus.TooFewExcesses
                : tail.Update(buffer.AsSpan(0, exact), buffer.AsSpan(exact, censored))
                    ? TailStatus.Ok
                    : TailStatus.NoMaximum;
        if (status == TailStatus.Ok && testsFit && censored == 0 && IsRejected(buffer.AsSpan(0, exact)))
        {
            status = TailStatus.PoorFit;
        }

        ArrayPool<double>.Shared.Return(buffer);
        if (status is not (TailStatus.Ok or TailStatus.PoorFit))
        {
            return;
        }

        (threshold, size) = (candidate, window.Count);
        (rate, record) = ((exact + censored) / size, threshold + tail.Largest);
    }

    /// <summary>Rules are slow beside a fit, so one is asked ten times a window.</summary>
    private int RuledTarget(ThresholdRule chosen)
    {
        if (seen >= nextRuling)
        {
            var floor = window.Floor;
            ruledK = chosen
                .Choose(new([.. window.Values.ToArray().Where(value => value > floor).OrderDescending()], window.Count))
                .K
                ?? window.Target;
            nextRuling = seen + window.Count / 10;
        }

        return (int)Math.Max(ruledK, Math.Min(3 * LeastExcesses, window.Target));
    }

    private bool IsRejected(ReadOnlySpan<double> excesses) =>
        TailTests.Smooth(excesses, new GpdLikelihood(excesses, []).Maximise(tail.Law) ?? tail.Law)?.PValue < 0.01;

    /// <summary>Writes the exact excesses and then the censored ones, and counts both.</summary>
    private (int Exact, int Censored) CopyExcesses(double over, Span<double> buffer)
    {
        var values = window.Values;
        var flags = window.Censored;
        if (!flags.Contains(true))
        {
            return (Scan.Excesses(values, over, buffer), 0);
        }

        var exact = 0;
        for (var i = 0; i < values.Length; i++)
        {
            if (!flags[i] && values[i] > over)
            {
                buffer[exact++] = values[i] - over;
            }
        }

        var all = exact;
        for (var i = 0; i < values.Length; i++)
        {
            if (flags[i] && values[i] > over)
            {
                buffer[all++] = values[i] - over;
            }
        }

        return (exact, all - exact);
    }
}
