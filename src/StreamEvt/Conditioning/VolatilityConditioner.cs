using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>A moving standard deviation around zero, for losses.</summary>
/// <param name="fits">Whether it learns how fast, and how unequally, volatility answers to losses and to gains.</param>
internal sealed class VolatilityConditioner(bool fits) : Conditioner
{
    private const double ClipInDeviations = 8;
    private const double Freedom = 6;

    // Turns a normal law's median deviation into its standard deviation.
    private const double MedianToStandard = 1.483;

    private FirstValues first = new(40);
    private VolatilityMix mix = new();
    private StudentScore score = new();

    public VolatilityMix Mix => mix;

    /// <summary>A crash does raise the next days' risk, so only what no market has shown is taken back.</summary>
    internal override double MostLift => 10;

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

        if (fits)
        {
            mix.Reweigh(score.Take((value - Baseline) / Scale, Freedom));
        }
        else
        {
            mix.FixWeights();
        }

        mix.Add(Precise.Clip(value - Baseline, ClipInDeviations * Scale));
        Scale = Math.Sqrt(mix.Variance);
    }

    protected override void SyncFields(StateCodec codec)
    {
        first.Sync(codec, isTaken: IsReady);
        mix.Sync(codec);
        if (codec.Version > 1)
        {
            score.Sync(codec);
        }
    }

    private void WarmUp(double value)
    {
        if (!first.Add(value))
        {
            return;
        }

        Scale = MedianToStandard * first.TakeDeviation(0);
        mix.Start(Precise.Square(Scale));
        IsReady = true;
    }
}
