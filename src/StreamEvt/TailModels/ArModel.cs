using StreamEvt.Estimators;

namespace StreamEvt.TailModels;

/// <summary>
/// An autoregressive model of block maxima as a monitor's model. Where its law is clearly too light, as it is for
/// rainfall that is mostly zero, the status says so and a peaks-over-threshold tail keeps the levels from being too low.
/// </summary>
internal sealed class ArModel(ArEstimator estimator, Extent window) : TailModel
{
    private const int Screened = 30;
    private const double MostSkewness = 2.4;
    private const double WeakDependence = 0.3;

    private readonly List<PlacedValue> early = [];
    private readonly PotModel guard = new(window);
    private ArParameters fit;
    private Glitches glitches;
    private double lowest;
    private double highest;
    private long next;
    private long seen;
    private bool guarded;

    public override TailStatus Status
    {
        get
        {
            if (IsStale)
            {
                return HasFit ? TailStatus.TooFewExcesses : estimator.Parameters.Status;
            }

            return guarded ? TailStatus.PoorFit : fit.Status;
        }
    }

    public override bool HasFit => fit.Scale > 0;

    public override double SampleSize => estimator.Moments.Count;

    public override bool FollowsLastValue => true;

    public override int Patience => 95;

    /// <summary>Whether the window cannot be fitted as it is now, so that any fit is an earlier one.</summary>
    private bool IsStale => estimator.Parameters.Scale == 0;

    private long Steps => Math.Max(1, next - estimator.Last.Place);

    private ArForecast Forecast => fit.Forecast(estimator.Last.Value, IsStale ? int.MaxValue : Steps);

    public override bool Expect(long block)
    {
        var skipsBlocks = block != next;
        next = block;
        return skipsBlocks;
    }

    public override bool Learn(double value, long ticks, bool censored)
    {
        guard.Learn(value, ticks, censored);
        var place = next;
        next++;
        seen++;
        if (seen > Screened)
        {
            return Add(new(place, ticks, Tame(value)));
        }

        early.Add(new(place, ticks, value));
        if (seen == Screened)
        {
            AddEarlyValues();
        }

        return seen == Screened;
    }

    public override void Forget(int recent)
    {
        guard.Forget(recent);
        estimator.Forget(recent);
        FollowFit();
    }

    public override double Level(double risk) =>
        guarded ? Math.Max(Forecast.Level(risk), guard.Level(risk)) : Forecast.Level(risk);

    public override double Survival(double value) =>
        guarded ? Math.Max(Forecast.Survival(value), guard.Survival(value)) : Forecast.Survival(value);

    public override double Shortfall(double level) =>
        guarded ? Math.Max(Forecast.Shortfall(level), guard.Shortfall(level)) : Forecast.Shortfall(level);

    public override ModelDescription Describe()
    {
        var current = estimator.Current;
        var steps = Steps;
        return new()
        {
            Level = risk => current.Level(risk, steps),
            Location = current.Location,
            Scale = current.Scale,
            Shape = current.Shape,
            Alpha = current.Alpha,
        };
    }

    public override void Sync(StateCodec codec)
    {
        estimator.Sync(codec);
        guard.Sync(codec);
        codec.Sync(early);
        fit.Sync(codec);
        glitches.Sync(codec);
        codec.Sync(ref lowest);
        codec.Sync(ref highest);
        codec.Sync(ref next);
        codec.Sync(ref seen);
        codec.Sync(ref guarded);
    }

    /// <summary>Moments have no censored form, so a glitch is entered at the most extreme value so far.</summary>
    private double Tame(double value)
    {
        var reach = Glitches.Ratio * (highest - lowest);
        var isWild = HasFit && (value > highest + reach || value < lowest - reach);
        return isWild && glitches.Admit(seen) ? Math.Clamp(value, lowest, highest) : value;
    }

    private void AddEarlyValues()
    {
        double[] sorted = [.. early.Select(maximum => maximum.Value).OrderDescending()];
        var middle = sorted[Screened / 2];
        var floor = -Glitches.EarlyLimit([.. sorted.Select(value => -value)], -middle);
        var ceiling = Glitches.EarlyLimit(sorted, middle);
        lowest = middle;
        highest = middle;
        foreach (var maximum in early)
        {
            Add(maximum with { Value = Math.Clamp(maximum.Value, floor, ceiling) });
        }

        early.Clear();
    }

    private bool Add(PlacedValue maximum)
    {
        // The range fades over about a window, so that one old extreme does not hide every later glitch.
        var fading = (highest - lowest) / ArEstimator.DefaultWindow / 4;
        lowest = Math.Min(lowest + fading, maximum.Value);
        highest = Math.Max(highest - fading, maximum.Value);
        var refitted = estimator.Add(maximum);
        FollowFit();
        return refitted;
    }

    private void FollowFit()
    {
        if (estimator.Parameters.Scale > 0)
        {
            // A young sample puts the end of a bounded tail too close, so its shape is drawn towards Gumbel's.
            fit = estimator.Parameters;
            if (fit.Shape < 0)
            {
                fit.Shape = Math.Min(0, fit.Shape + 15 / SampleSize);
            }
        }

        guarded = HasFit && guard.HasFit && NeedsGuard();
    }

    /// <summary>The guard knows nothing of the last block, so it steps in only where little is lost or much is wrong.</summary>
    private bool NeedsGuard()
    {
        var mayStepIn = fit.Alpha < WeakDependence || estimator.Moments.Skewness > MostSkewness;
        return mayStepIn && (IsTooLight(0.02) || IsTooLight(0.005) || IsTooLight(0.001));
    }

    /// <summary>Whether the window passed its own level of a risk clearly more often than the model's law allows.</summary>
    private bool IsTooLight(double risk)
    {
        var allowed = SampleSize * fit.Marginal.Survival(guard.Level(risk));
        return SampleSize * risk > allowed + 2 * Math.Sqrt(allowed + 0.25);
    }
}
