using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>A moving baseline, and a moving mean absolute deviation from it.</summary>
internal sealed class DriftConditioner : Conditioner
{
    public const double ClipInSpreads = 4;

    private const double SlowerWeight = 0.1;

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

    /// <summary>Whether it scales, and its weights have stopped changing.</summary>
    public bool IsSettled => scales && deviations.SlowWeight == Weight * SlowerWeight;

    /// <summary>Its state, where it <see cref="IsSettled"/>.</summary>
    public Drift Drift
    {
        get => new(Baseline, Scale, deviations, Weight, LeastScale);
        set
        {
            Baseline = value.Baseline;
            Scale = value.Scale;
            deviations = value.Deviations;
        }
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

        if (repeated)
        {
            Follow(value);
        }
        else
        {
            LearnChange(value);
        }
    }

    /// <summary>Learns a value that is no repeat, once it <see cref="Conditioner.IsReady"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LearnChange(double value)
    {
        var size = Math.Abs(Follow(value));
        deviations.Learn(size, Weight);
        deviations.SlowDown(Weight * SlowerWeight);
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

    /// <summary>Moves the baseline, and returns the clipped deviation from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Follow(double value)
    {
        var spread = scales ? Scale : deviations.Blend;
        var deviation = Precise.Clip(value - Baseline, ClipInSpreads * spread);
        Baseline = double.MultiplyAddEstimate(Weight, deviation, Baseline);
        return deviation;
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
