using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>
/// Says when a run of values stands clearly higher than runs usually do, though none of its values need be extreme.
/// Values are conditioned, less their median.
/// </summary>
internal struct RunGauge() : ISyncable
{
    /// <summary>The weight of the moving mean that measures a run.</summary>
    public const double Weight = 1.0 / 8;

    private const double LimitInUsualRuns = 1.7;
    private const int Stretch = 128;
    private const int LeastStretches = 5;
    private const double LeastStretchWeight = 0.03;

    private double mean;

    // The highest mean of this stretch, and the average of those of earlier ones.
    private double highest;
    private double usual;
    private long values;

    public double Limit = double.PositiveInfinity;

    public readonly bool IsRaised => mean > Limit;

    /// <summary>How many values can come before the one that ends the stretch.</summary>
    public readonly int Room => Stretch - 1 - (int)(values % Stretch);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value)
    {
        LearnEarly(value);
        if (values % Stretch == 0)
        {
            EndStretch();
        }
    }

    /// <summary>All that a value needs while there is <see cref="Room"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LearnEarly(double value)
    {
        Moving.Mean(ref mean, value, Weight);
        Moving.Max(ref highest, mean);
        values++;
    }

    /// <summary>Ends the run, when an event takes it over.</summary>
    public void EndRun() => mean = 0;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref mean);
        codec.Sync(ref highest);
        codec.Sync(ref usual);
        codec.Sync(ref values);
        codec.Sync(ref Limit);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EndStretch()
    {
        var stretches = values / Stretch;
        usual += Math.Max(1.0 / stretches, LeastStretchWeight) * (highest - usual);
        highest = 0;
        Limit = stretches >= LeastStretches && usual > 0 ? LimitInUsualRuns * usual : double.PositiveInfinity;
    }
}
