using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>
/// The quiet background under plumes, however often they come. The baseline barely moves while values stand well above
/// it, and the scale is the mean size of the falls below it, which plumes cannot inflate (Ruckstuhl and others 2012).
/// </summary>
internal sealed class BackgroundConditioner : Conditioner
{
    private const int StartingValues = 20;
    private const double PlumeInSpreads = 3;
    private const double FallClipInSpreads = 5;

    // Turns a normal law's median deviation into its mean absolute deviation.
    private const double MedianToMean = 1.183;
    private const double DropClipInSpreads = 15.0;
    private const double SpansOfFalls = 10.0;

    // Under a plume the baseline still creeps up, so that a slow drift cannot leave it behind for good.
    private const double CreepInSpreads = 0.1;

    // With this floor, a flat background's first level lies about two rounding steps up.
    private const double LeastSpreadInSteps = 1.0 / 7;

    // A value this far down is a dropout, until it has lasted as long as the background had, or a day of minutes.
    private const double DropoutInSpreads = 30;
    private const int LongestDropout = 1440;

    // A dropout holds one value. So many changes down there show a live sensor, as after a recalibration.
    private const int ChangesOfALowerBackground = 60;
    private const int ReadingsToComeBack = 5;

    // Air this many times calmer shows that a young spread was learnt within a plume. Still nights reach 10.
    private const double CalmerAir = 25;
    private const int Youth = 500;

    private FirstValues first = new(StartingValues);
    private RoundingStep step = new();
    private RecentRange recent;
    private double meanFall;
    private long falls;
    private long age;
    private long dropped;
    private long changesBelow;

    // The background before the last drop, and for how long values have been back at it.
    private double former = double.NaN;
    private long back;

    /// <summary>Leaving a plume out is this conditioner's own job.</summary>
    internal override double MostLift => double.PositiveInfinity;

    internal override bool LearnsFlatSpells => true;

    private bool HasFoundCalmerAir =>
        age < Youth && recent.Spread > 0 && CalmerAir * recent.Spread < meanFall && recent.Middle < Baseline + Scale;

    [MethodImpl(HotPath.Options)]
    public override void Learn(double value, bool repeated)
    {
        step.Learn(value);
        if (!IsReady)
        {
            WarmUp(value);
            return;
        }

        if (IsDropout(value, repeated))
        {
            return;
        }

        FollowReturn(value);
        Follow(value - Baseline);
        if (recent.Add(value) && HasFoundCalmerAir)
        {
            StartFrom(recent.Middle, recent.Spread);
        }

        Scale = Math.Max(meanFall, LeastSpreadInSteps * step.Value);
    }

    internal override bool WasNormal(double value) => Math.Abs(value - former) < FallClipInSpreads * Scale;

    protected override void SyncFields(StateCodec codec)
    {
        first.Sync(codec, isTaken: IsReady);
        step.Sync(codec);
        recent.Sync(codec);
        codec.Sync(ref meanFall);
        codec.Sync(ref falls);
        codec.Sync(ref age);
        codec.Sync(ref dropped);
        codec.Sync(ref changesBelow);
        codec.Sync(ref former);
        codec.Sync(ref back);
    }

    private void WarmUp(double value)
    {
        if (!first.Add(value))
        {
            return;
        }

        var median = first.Median();
        StartFrom(median, MedianToMean * first.TakeDeviationOfAll(median));
        Scale = Math.Max(meanFall, LeastSpreadInSteps * step.Value);
        IsReady = true;
    }

    private void StartFrom(double background, double spread)
    {
        Baseline = background;
        meanFall = spread;
        falls = StartingValues / 2;
        age = StartingValues;
    }

    private bool IsDropout(double value, bool repeated)
    {
        dropped = value < Baseline - DropoutInSpreads * Scale ? dropped + 1 : 0;
        changesBelow = dropped == 0 ? 0 : changesBelow + (repeated ? 0 : 1);
        if (dropped > Math.Min(age, LongestDropout) || changesBelow > ChangesOfALowerBackground)
        {
            former = Baseline;
            StartFrom(value, meanFall);
            dropped = 0;
        }

        return dropped > 0;
    }

    private void FollowReturn(double value)
    {
        back = WasNormal(value) ? back + 1 : 0;
        if (back == ReadingsToComeBack)
        {
            Baseline = former;
        }

        former = back == ReadingsToComeBack || age > LongestDropout ? double.NaN : former;
    }

    private void Follow(double deviation)
    {
        if (deviation > Math.Max(PlumeInSpreads * Scale, 1.5 * step.Value))
        {
            Baseline += Weight * CreepInSpreads * Scale;
            return;
        }

        if (deviation <= 0)
        {
            LearnFall(-deviation);
        }

        age++;
        Baseline += Weight * Math.Max(deviation, -DropClipInSpreads * Scale);
    }

    /// <summary>The mean is a plain one at first, so that it forgets its starting value quickly.</summary>
    private void LearnFall(double fall)
    {
        falls++;
        var weight = Math.Max(1.0 / falls, Weight / SpansOfFalls);
        meanFall += weight * (Math.Min(fall, FallClipInSpreads * Scale) - meanFall);
    }
}
