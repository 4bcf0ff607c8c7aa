using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>A moving baseline, and a moving mean absolute deviation from it.</summary>
internal sealed class DriftConditioner : Conditioner
{
    private const double ClipInSpreads = 4;

    // Turns a normal law's median deviation into its mean absolute deviation.
    private const double MedianToMean = 1.183;

    private readonly bool scales;
    private FirstValues first;
    private TwoSpeedMean deviations = new();

    private DriftConditioner(bool scales, int startingValues)
    {
        this.scales = scales;
        first = new(startingValues);
    }

    public static DriftConditioner WithScale() => new(scales: true, startingValues: 40);

    /// <summary>The scale stays 1. It starts sooner, since it serves block maxima.</summary>
    public static DriftConditioner BaselineOnly() => new(scales: false, startingValues: 20);

    [MethodImpl(HotPath.Options)]
    public override void Learn(double value, bool repeated)
    {
        if (!IsReady)
        {
            WarmUp(value, repeated);
            return;
        }

        var spread = scales ? Scale : deviations.Blend;
        var deviation = Precise.Clip(value - Baseline, ClipInSpreads * spread);
        Baseline += Weight * deviation;
        if (repeated)
        {
            return;
        }

        var size = Math.Abs(deviation);
        deviations.Fast = (1 - Weight) * deviations.Fast + Weight * size;
        deviations.Slow = (1 - deviations.SlowWeight) * deviations.Slow + deviations.SlowWeight * size;
        deviations.SlowDown(Weight / 10);
        if (scales)
        {
            Scale = deviations.Blend;
        }
    }

    protected override void SyncFields(StateCodec codec)
    {
        first.Sync(codec, isTaken: IsReady);
        deviations.Sync(codec);
    }

    private void WarmUp(double value, bool repeated)
    {
        if (repeated || !first.Add(value))
        {
            return;
        }

        Baseline = first.Median();
        deviations.Start(MedianToMean * first.TakeDeviation(Baseline));
        Scale = scales ? deviations.Fast : 1;
        IsReady = true;
    }
}
