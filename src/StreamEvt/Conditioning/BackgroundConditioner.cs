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

    private FirstValues first = new(StartingValues);
    private double meanFall;
    private long falls;

    /// <summary>Leaving a plume out is this conditioner's own job.</summary>
    internal override double MostLift => double.PositiveInfinity;

    [MethodImpl(HotPath.Options)]
    public override void Learn(double value, bool repeated)
    {
        if (repeated)
        {
            return;
        }

        if (!IsReady)
        {
            WarmUp(value);
            return;
        }

        var deviation = value - Baseline;
        if (deviation > PlumeInSpreads * Scale)
        {
            Baseline += Weight * CreepInSpreads * Scale;
            return;
        }

        if (deviation < 0)
        {
            LearnFall(-deviation);
        }

        Baseline += Weight * Math.Max(deviation, -DropClipInSpreads * Scale);
    }

    protected override void SyncFields(StateCodec codec)
    {
        first.Sync(codec, isTaken: IsReady);
        codec.Sync(ref meanFall);
        codec.Sync(ref falls);
    }

    private void WarmUp(double value)
    {
        if (!first.Add(value))
        {
            return;
        }

        Baseline = first.Median();
        meanFall = MedianToMean * first.TakeDeviation(Baseline);
        falls = StartingValues / 2;
        Scale = meanFall;
        IsReady = true;
    }

    /// <summary>The mean is a plain one at first, so that it forgets its starting value quickly.</summary>
    private void LearnFall(double fall)
    {
        falls++;
        var weight = Math.Max(1.0 / falls, Weight / SpansOfFalls);
        meanFall += weight * (Math.Min(fall, FallClipInSpreads * Scale) - meanFall);
        Scale = meanFall;
    }
}
