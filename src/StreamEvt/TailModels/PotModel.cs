using System.Runtime.CompilerServices;
using StreamEvt.Diagnostics;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.TailModels;

/// <summary>Peaks over a threshold: a predictive generalized Pareto law above it, and a thinned sample below it.</summary>
/// <param name="extent">The window.</param>
/// <param name="rule">Chooses the number of excesses; null for a fixed share.</param>
/// <param name="testsFit">Whether each fit is tested.</param>
/// <param name="isStandard">Whether values are free of the readings' unit and origin, so that a few figures of each will do.</param>
internal sealed class PotModel(
    Extent extent,
    ThresholdRule? rule = null,
    bool testsFit = false,
    bool isStandard = false
) : TailModel
{
    private const int LeastValues = 200;
    private const int LeastExcesses = 10;
    private const int LeastRuled = 3 * LeastExcesses;
    private const int FitsPerWindow = 32;
    private const int RulingsPerWindow = 10;
    private const int LeastFitDelay = 25;
    private const int RecordFitDelay = 2;
    private const double ToleratedMiss = 0.15;
    private const double TestLevel = 0.01;

    // Standard values are remembered to so many binary digits, and to a 4,096th of the tail's scale if that is finer.
    private const int LeastDigits = 14;
    private const int DigitsOfTheScale = 12;

    private readonly TailWindow window = new(extent);
    private readonly BodySample body = new();
    private readonly GpdPredictive tail = new();
    private Precision precision = isStandard ? new(LeastDigits) : Precision.Exact;
    private ValueQueue queue;
    private Glitches glitches;
    private TailStatus status;
    private double threshold;
    private double rate;
    private double size;

    private double record = double.PositiveInfinity;

    // While a second mode shows, no level lies more than twice as far out as the record.
    private double ceiling = double.PositiveInfinity;
    private long seen;
    private long nextFit;
    private long nextRuling;
    private long ruledK;

    public override TailStatus Status => status;

    public override bool HasFit => tail.HasFit;

    public override double Threshold => threshold;

    public override double SampleSize => size;

    /// <summary>Where exact values up to the <see cref="Record"/> may wait.</summary>
    public ref ValueQueue Queue => ref queue;

    /// <summary>The largest value that the fit has seen.</summary>
    public double Record => record;

    private bool IsFitUsable => status is TailStatus.Ok or TailStatus.PoorFit;

    private BodySample Body
    {
        get
        {
            CatchUp();
            return body;
        }
    }

    /// <summary>A window of time may never hold many values, so it needs them only at the start.</summary>
    private int ValuesNeeded =>
        extent.Count is { } count ? Math.Min(LeastValues, count / 2)
        : seen < LeastValues ? LeastValues
        : 0;

    /// <summary>Nearly every value can wait to be learnt with others. Whatever reads the samples calls <see cref="CatchUp"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | HotPath.Options)]
    public override bool Learn(double value, long ticks, bool censored)
    {
        var waits = !censored && value <= record && queue.TryAdd(value, ticks);
        return !waits && LearnAtOnce(value, ticks, censored);
    }

    /// <summary>The plain twin of <see cref="Learn"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | HotPath.Options)]
    public bool LearnAtOnce(double value, long ticks, bool censored)
    {
        CatchUp();
        var openedSlice = window.Advance(ticks);
        if (openedSlice && window.Count == 0)
        {
            StartOver();
        }

        if (value > record && MeetRecord(value))
        {
            value = record;
            censored = true;
        }

        window.Add(value, censored, precision);
        body.Add(precision.RoundUp(value), window.Count);
        seen++;
        var isDue = seen >= nextFit;
        if (isDue)
        {
            Fit();
        }

        queue = window.Lend(nextFit - seen - 1);
        return isDue;
    }

    public override void Forget(int recent)
    {
        CatchUp();
        window.Forget(recent);
        Fit();
    }

    public override double Level(double risk) => LevelNear(risk, double.NaN);

    public override double LevelNear(double risk, double guess) =>
        risk < rate
            ? Math.Min(threshold + tail.InverseSurvival(risk / rate, guess - threshold), ceiling)
            : Body.Level((risk - rate) / (1 - rate), threshold);

    public override double Survival(double value) =>
        value >= threshold
            ? rate * tail.Survival(value - threshold)
            : rate + (1 - rate) * Body.Survival(value, threshold);

    public override double Shortfall(double level) =>
        level >= threshold
            ? level + tail.Law.MeanExcess(level - threshold)
            : Body.Shortfall(level, threshold, rate / Survival(level), Shortfall(threshold));

    /// <summary>Intervals come from the likelihood alone, since the prior would bend them.</summary>
    public override ModelDescription Describe()
    {
        CatchUp();
        using var excesses = new ExcessSample(window);
        excesses.TakeOver(threshold);
        var fit = Gpd.Fit(excesses.Exact, excesses.Censored, threshold, window.Count, tail.Law);
        var posterior =
            excesses.Exact.Length < LeastExcesses
                ? null
                : new GpdLevelPosterior(excesses.Exact, excesses.Censored, tail);
        return new()
        {
            Excesses = fit.K,
            Level = risk => risk < rate / 2 ? TailLevel(risk, posterior) : BodyLevel(risk),
            Shape = fit.Shape ?? new(tail.Law.Shape),
            Scale = fit.Scale ?? new(tail.Law.Scale),
        };
    }

    public override void Sync(StateCodec codec)
    {
        CatchUp();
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
        if (codec.Version > 1)
        {
            codec.Sync(ref ceiling);
            precision.Sync(codec);
        }
    }

    private Estimate TailLevel(double risk, GpdLevelPosterior? posterior)
    {
        var level = Level(risk);
        if (level >= ceiling)
        {
            return new(level);
        }

        var logRateVariance = (1 - rate) / (rate * size);
        var ends = posterior?.Interval(Math.Log(rate / risk), logRateVariance, level - threshold);
        return new(level, null, threshold + ends?.Lower, threshold + ends?.Upper);
    }

    /// <summary>Near or below the threshold a level is as good as an order statistic, with a binomial interval.</summary>
    private Estimate BodyLevel(double risk)
    {
        var count = risk < rate ? size : Math.Min(size, BodySample.Capacity);
        var margin = Estimate.Z95 * Math.Sqrt(risk * (1 - risk) / count);
        return new(Level(risk), null, Level(risk + margin), Level(Math.Max(risk - margin, risk / 4)));
    }

    /// <summary>Learns the values that have waited, and takes back the room that the window has lent.</summary>
    [MethodImpl(HotPath.Options)]
    private void CatchUp()
    {
        if (!queue.IsEmpty)
        {
            var values = queue.Values;
            body.Add(values, window.Count, precision);
            window.AddQueued(values, precision);
            seen += values.Length;
        }

        queue = default;
    }

    /// <summary>The window is empty, at the start or after a long gap.</summary>
    private void StartOver()
    {
        body.Clear();
        nextFit = 0;
        record = double.PositiveInfinity;
    }

    /// <summary>Says whether a value above the record is a glitch. If not, it is news, and is fitted soon.</summary>
    private bool MeetRecord(double value)
    {
        var isFarOut = value - threshold > Glitches.Ratio * tail.Largest;
        var isWild = isFarOut && Survival(value) * size < Glitches.Chance;
        if (isWild && glitches.Admit(seen))
        {
            return true;
        }

        nextFit = Math.Min(nextFit, seen + RecordFitDelay);
        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Fit()
    {
        nextFit = seen + Math.Max(window.Count / FitsPerWindow, LeastFitDelay);
        if (window.Count < ValuesNeeded)
        {
            status = HasFit ? TailStatus.TooFewExcesses : TailStatus.WarmingUp;
            return;
        }

        var isFirstFit = double.IsInfinity(record);
        if (isFirstFit && window.Values.Length >= LeastExcesses)
        {
            window.CensorAbove(Glitches.EarlyLimit(window.Values, window.ChooseThreshold(window.Target)));
        }

        using var excesses = ChooseExcesses();
        status = FitTail(excesses);
        Adopt(excesses);
        ChoosePrecision(excesses);
        ceiling = IsFitUsable ? double.PositiveInfinity : ceiling;
        if (IsFitUsable && SecondMode.Shows(tail, excesses))
        {
            FitSecondMode(SecondMode.Count(excesses.Exact));
        }
        else if (IsFitUsable && SecondMode.MayHide(tail, rate))
        {
            status = TailStatus.PoorFit;
        }
    }

    /// <summary>A fit may fail because rounding has made ties, so then the excesses themselves say how narrow the tail is.</summary>
    private void ChoosePrecision(in ExcessSample excesses)
    {
        if (!isStandard)
        {
            return;
        }

        var scale = IsFitUsable ? tail.Law.Scale : LogProducts.MaxAndSum(excesses.Exact).Sum / (excesses.Count + 1);
        var narrowness = Math.Clamp(Math.Abs(excesses.Threshold) / scale, 1, double.MaxValue);
        precision = scale > 0 ? new(Math.Max(LeastDigits, DigitsOfTheScale + Math.ILogB(narrowness))) : Precision.Exact;
    }

    private void Adopt(in ExcessSample excesses)
    {
        if (IsFitUsable)
        {
            threshold = excesses.Threshold;
            size = window.Count;
            rate = excesses.Count / size;
            record = threshold + tail.Largest;
        }
    }

    /// <summary>Fits the upper mode alone, if it has values enough. The status warns all the same.</summary>
    private void FitSecondMode(int count)
    {
        ceiling = record + tail.Largest;
        using var excesses = new ExcessSample(window);
        excesses.TakeOver(window.ChooseThreshold(count - 1));
        status = FitTail(excesses);
        Adopt(excesses);
        status = TailStatus.PoorFit;
    }

    /// <summary>The threshold stays while it serves, since choosing one costs more than a fit.</summary>
    private ExcessSample ChooseExcesses()
    {
        var excesses = new ExcessSample(window);
        excesses.TakeOver(threshold);
        var target = rule is null ? window.Target : RuledTarget(rule);
        var isTooFew = rule is not null && excesses.Count < Math.Min(target, LeastRuled);
        var isNearTarget = !isTooFew && Math.Abs(excesses.Count - target) <= ToleratedMiss * target;
        if (!HasFit || threshold < window.Floor || !isNearTarget)
        {
            excesses.TakeOver(window.ChooseThreshold(target));
        }

        return excesses;
    }

    private TailStatus FitTail(in ExcessSample excesses)
    {
        if (excesses.Exact.Length < LeastExcesses)
        {
            return excesses.Censored.Length >= LeastExcesses ? TailStatus.Saturated : TailStatus.TooFewExcesses;
        }

        if (!tail.Update(excesses.Exact, excesses.Censored))
        {
            return TailStatus.NoMaximum;
        }

        var isTested = testsFit && excesses.Censored.IsEmpty;
        return isTested && IsRejected(excesses.Exact) ? TailStatus.PoorFit : TailStatus.Ok;
    }

    /// <summary>Rules are slow beside a fit, so one is asked only now and then.</summary>
    private int RuledTarget(ThresholdRule chosen)
    {
        if (seen >= nextRuling)
        {
            var floor = window.Floor;
            double[] complete = [.. window.Values.ToArray().Where(value => value > floor).OrderDescending()];
            ruledK = chosen.Choose(new(complete, window.Count)).K ?? window.Target;
            nextRuling = seen + window.Count / RulingsPerWindow;
        }

        return (int)Math.Max(ruledK, Math.Min(LeastRuled, window.Target));
    }

    private bool IsRejected(ReadOnlySpan<double> excesses)
    {
        var law = new GpdLikelihood(excesses, []).Maximise(tail.Law) ?? tail.Law;
        return TailTests.Smooth(excesses, law)?.PValue < TestLevel;
    }
}
