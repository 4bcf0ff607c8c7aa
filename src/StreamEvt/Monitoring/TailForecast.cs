using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamEvt.Conditioning;
using StreamEvt.Models;

namespace StreamEvt;

/// <summary>
/// Says how high the next value can go: it conditions each value, has the model learn it, and calibrates the levels.
/// A lower tail is the upper tail of the negated values, so here higher is always more extreme.
/// </summary>
internal sealed class TailForecast
{
    private const double LargestConditioned = 1e150;
    private const double LeastScale = 1e-300;

    private readonly SeriesContext series;
    private readonly int patience;
    private readonly bool followsLastValue;
    private SensorHabits habits = new();
    private Conditioner conditioner,
        marked;
    private double firstLevel = double.PositiveInfinity,
        markedSpread = double.NaN;
    private bool fitted,
        holding;
    private long learnt;

    public TailForecast(SeriesContext series)
    {
        this.series = series;
        var options = series.Options;
        (Model, var kind, patience) = (
            ModelCatalogue.Create(options),
            ModelCatalogue.Conditioning(options),
            ModelCatalogue.Patience(options)
        );
        (conditioner, marked) = (new(kind), new(kind));
        Calibration = new(options.Risks, steers: options.Preset != Preset.Raw);
        followsLastValue = options.IsAutoregressive;
        FollowBaselineSpan();
    }

    public TailModel Model { get; }

    public Calibration Calibration { get; }

    /// <summary>Whether the levels come from the model. Otherwise there are none, or they are the largest value so far.</summary>
    public bool IsFitted => fitted;

    public bool IsHolding => holding;

    public double Scale => conditioner.Scale;

    /// <summary>The value from which a rise is measured.</summary>
    public double Baseline =>
        !fitted ? habits.Peak
        : conditioner.HasBaseline || series.Options.TakesLosses ? conditioner.Baseline
        : Median;

    public TailStatus Status =>
        !fitted && learnt < patience ? TailStatus.WarmingUp
        : !fitted && (!habits.HasVaried || Model.Status is TailStatus.WarmingUp or TailStatus.Ok) ? TailStatus.Flat
        : holding ? TailStatus.Holding
        : habits.IsStuck ? TailStatus.Stuck
        : habits.IsSaturated ? TailStatus.Saturated
        : Model.Status;

    /// <summary>A warning about the rate, left for the caller to take.</summary>
    public string? Warning { get; set; }

    private double Median => conditioner.Baseline + conditioner.Scale * Model.Level(0.5);

    /// <summary>A rounded value is judged by the least that it may stand for, hence the half step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToValue(double conditioned) =>
        conditioner.Baseline + conditioner.Scale * conditioned + habits.Resolution * 0.5;

    /// <summary>The level of a rung; infinite while unknown.</summary>
    public double Level(int rung) =>
        fitted ? ToValue(Calibration.Rungs[rung].Level)
        : Calibration.Rungs[rung].IsKnown ? habits.Peak
        : double.PositiveInfinity;

    /// <summary>How many levels a value exceeds.</summary>
    public int Hits(double value)
    {
        var hits = 0;
        while (hits < Calibration.Rungs.Length && value > Level(hits))
        {
            hits++;
        }

        return hits;
    }

    public double? Probability(double value)
    {
        if (!fitted)
        {
            return learnt < patience ? null
                : value > habits.Peak ? 1.0 / (learnt + 1)
                : 1;
        }

        var conditioned = (value - habits.Resolution * 0.5 - conditioner.Baseline) / conditioner.Scale;
        return Calibration.Correct(Model.Survival(Precise.Clip(conditioned, LargestConditioned)), Hits(value));
    }

    /// <summary>
    /// What <see cref="Learn"/> does for nearly every value, with nothing else in the way: one that exceeds no level, does
    /// not repeat the last, is no new peak and needs no smoothing. The caller checks <see cref="IsPlain"/> first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool LearnPlain(double value)
    {
        var conditioned = Precise.Clip((value - conditioner.Baseline) / conditioner.Scale, LargestConditioned);
        habits.LearnChange(value);
        conditioner.Learn(value, repeated: false, LeastScale);
        (Calibration.Judged, Calibration.Learnt, learnt) = (Calibration.Judged + 1, Calibration.Learnt + 1, learnt + 1);
        if (!Model.Learn(conditioned, series.Ticks, false))
        {
            return false;
        }

        Refresh();
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPlain(double value) =>
        fitted
        && !followsLastValue
        && habits.IsPlain(value)
        && value <= conditioner.Baseline + conditioner.Scale * firstLevel;

    /// <summary>Learns a value that exceeded <paramref name="hits"/> levels, and says whether the model was fitted again.</summary>
    public bool Learn(double value, bool censored, int hits)
    {
        var repeated = habits.Learn(value);
        var learns = !holding && !(repeated && habits.IsStuck && fitted);
        Calibration.Judged++;
        if (hits > 0)
        {
            Calibration.Hit(hits, series.Index, learns);
        }

        if (!learns)
        {
            return false;
        }

        Calibration.Learnt++;
        learnt++;
        var refitted = false;
        if (conditioner.IsReady && !(repeated && habits.IsDormant))
        {
            var smooth = habits.Resolution > 0 ? habits.Smooth(value, learnt) : value;
            var conditioned = Precise.Clip((smooth - conditioner.Baseline) / conditioner.Scale, LargestConditioned);
            refitted = Model.Learn(conditioned, series.Ticks, censored || (value == habits.Peak && habits.IsSaturated));
            conditioner.Learn(value, repeated, habits.Resolution * 0.5 + LeastScale);
        }
        else
        {
            conditioner.WarmUp(value, repeated);
        }

        if (refitted || hits > 0 || !fitted || followsLastValue)
        {
            Refresh();
        }

        return refitted && fitted;
    }

    /// <summary>Brings the levels up to date with the model and the calibration.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Refresh()
    {
        Warning = Calibration.Settle() ?? Warning;
        FollowBaselineSpan();
        fitted = Model.HasFit && !double.IsNaN(series.Options.Risks[0].PerReading(series.Interval));
        if (fitted)
        {
            Calibration.Refresh(Model, series.Interval);
        }
        else if (learnt >= patience)
        {
            Calibration.RefreshWithoutModel(learnt, series.Interval);
        }

        firstLevel = Calibration.Rungs[0].Level;
    }

    /// <summary>Says which block comes next, since a forecast across a gap is wider.</summary>
    public void Expect(long block)
    {
        if (Model.Expect(block) && fitted)
        {
            Refresh();
        }
    }

    /// <summary>Remembers the state at the opening of an episode, in case it turns out to be a shift.</summary>
    public void Mark()
    {
        if (!fitted)
        {
            return;
        }

        (marked, markedSpread) = (conditioner, double.NaN);
        Calibration.Mark();
    }

    /// <summary>Remembers the usual spread of the values too. That is slow, so it waits until an episode has lasted a little.</summary>
    public void MarkSpread()
    {
        if (fitted && double.IsNaN(markedSpread))
        {
            markedSpread = marked.Scale * (Model.Level(0.1) - Model.Level(0.5));
        }
    }

    /// <summary>Takes back what an episode taught, and stops learning.</summary>
    public void Hold(int episodeLength)
    {
        ReturnToMark(episodeLength);
        holding = true;
    }

    public void Release() => holding = false;

    /// <summary>
    /// After a step to a plateau, takes back what the episode taught and moves the baseline by the step, so that the
    /// old tail serves at once. A slow climb is left as it was learnt.
    /// </summary>
    public void Adapt(int episodeLength, List<double> latest, double openingLevel)
    {
        if (!fitted || !marked.IsReady)
        {
            return;
        }

        var (lowest, plateau) = (latest.Min(), Order.Median(CollectionsMarshal.AsSpan(latest)));
        if (!(lowest > openingLevel + 2 * markedSpread && plateau - lowest < 3 * markedSpread))
        {
            return;
        }

        ReturnToMark(episodeLength);
        conditioner.Baseline = plateau - conditioner.Scale * Model.Level(0.5);
    }

    /// <summary>Says whether the risks differ from the saved ones.</summary>
    public bool Sync(StateCodec codec)
    {
        habits.Sync(codec);
        conditioner.Sync(codec);
        marked.Sync(codec);
        Model.Sync(codec);
        codec.Sync(ref firstLevel);
        codec.Sync(ref markedSpread);
        codec.Sync(ref fitted);
        codec.Sync(ref holding);
        codec.Sync(ref learnt);
        if (!Calibration.Sync(codec))
        {
            return false;
        }

        Refresh();
        return true;
    }

    private void ReturnToMark(int episodeLength)
    {
        if (!fitted || !marked.IsReady)
        {
            return;
        }

        Warning = Calibration.Settle() ?? Warning;
        conditioner = marked;
        Calibration.ReturnToMark();
        Model.Forget(episodeLength);
        Refresh();
    }

    private void FollowBaselineSpan()
    {
        var span = series.Options.BaselineOrDefault.InReadings(series.Interval);
        if (!double.IsNaN(span))
        {
            conditioner.Weight = 1 / Math.Max(span, 2);
        }
    }
}
