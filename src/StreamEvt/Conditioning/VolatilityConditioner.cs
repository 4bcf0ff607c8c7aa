using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>A moving standard deviation around zero, for losses.</summary>
internal sealed class VolatilityConditioner : Conditioner
{
    private const double ClipInDeviations = 8;
    private const double RecentWeight = 0.08;
    private const double LongRunWeight = 0.001;

    // Turns a normal law's median deviation into its standard deviation.
    private const double MedianToStandard = 1.483;

    private FirstValues first = new(40);
    private TwoSpeedMean squares = new();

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

        var square = Precise.Square(Precise.Clip(value - Baseline, ClipInDeviations * Scale));
        squares.Fast += RecentWeight * (square - squares.Fast);
        squares.Slow += squares.SlowWeight * (square - squares.Slow);
        squares.SlowDown(LongRunWeight);
        Scale = Math.Sqrt(squares.Blend);
    }

    protected override void SyncFields(StateCodec codec)
    {
        first.Sync(codec, isTaken: IsReady);
        squares.Sync(codec);
    }

    private void WarmUp(double value)
    {
        if (!first.Add(value))
        {
            return;
        }

        Scale = MedianToStandard * first.TakeDeviation(0);
        squares.Start(Precise.Square(Scale));
        IsReady = true;
    }
}
