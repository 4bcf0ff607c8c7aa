using StreamEvt.Conditioning;
using StreamEvt.Seasons;

namespace StreamEvt.Judges;

/// <summary>A conditioner as it would be without an event, and the band in which values were normal before it.</summary>
internal sealed class ConditionerMark(MonitorOptions options) : ISyncable
{
    private readonly Conditioner saved = StageCatalogue.CreateConditioner(options);
    private double low;
    private double high;
    private double top;

    // The moving mean of the conditioned values, and the highest that was normal.
    private double run;
    private double highestRun;

    // The same mean without a clip, and the mean distance from it.
    private double plateau;
    private double scatter;
    private long inBand;
    private long age;

    /// <summary>How many values it has followed.</summary>
    public long Age => age;

    /// <summary>Whether the latest values, taken together, stand higher than was normal.</summary>
    public bool IsRaised => run > highestRun;

    /// <summary>Whether the latest values lie below the band, and vary no more than values in it did.</summary>
    public bool IsOnALowPlateau => plateau < low && scatter < (high - low) / 3;

    public void Take(Conditioner conditioner, in Yardstick yardstick, double runLimit)
    {
        StateCopy.Copy(conditioner, saved);
        low = yardstick.At(Yardstick.LeastNormal);
        high = yardstick.At(Yardstick.MostNormal);
        top = yardstick.At(1);
        highestRun = Math.Min(yardstick.Centre + runLimit, high);
        run = highestRun;
        plateau = yardstick.Centre;
        scatter = 0;
        inBand = 0;
        age = 0;
    }

    public double Condition(double value, Adjustment season) => season.Remove((value - saved.Baseline) / saved.Scale);

    /// <summary>Counts a value, and returns for how long the series has been back in the band. A value outside takes 5 off.</summary>
    public long Follow(double value, Adjustment season)
    {
        age++;
        var conditioned = Condition(value, season);
        scatter += RunGauge.Weight * (Math.Abs(conditioned - plateau) - scatter);
        plateau += RunGauge.Weight * (conditioned - plateau);
        run += RunGauge.Weight * (Math.Clamp(conditioned, low, top) - run);

        // A plateau may lie within the band, where only its run shows it.
        var isOnPlateau = highestRun < high && IsRaised;
        inBand = conditioned >= low && conditioned <= high && !isOnPlateau ? inBand + 1 : Math.Max(0, inBand - 5);

        // A moving baseline follows part of a cycle, and would have done so without the event.
        if (saved is DriftConditioner)
        {
            saved.MoveBaseline(saved.Baseline + saved.Weight * saved.Scale * season.Shift);
        }

        return inBand;
    }

    public void Restore(Conditioner conditioner) => StateCopy.Copy(saved, conditioner);

    /// <summary>Restores a conditioner, and moves its baseline so that the plateau lies at the median.</summary>
    public void RestoreOnPlateau(Conditioner conditioner, double median, Adjustment season)
    {
        Restore(conditioner);
        conditioner.MoveBaseline(saved.Baseline + saved.Scale * season.Factor * (plateau - median));
    }

    public void Sync(StateCodec codec)
    {
        saved.Sync(codec);
        codec.Sync(ref low);
        codec.Sync(ref high);
        codec.Sync(ref top);
        codec.Sync(ref run);
        codec.Sync(ref highestRun);
        codec.Sync(ref plateau);
        codec.Sync(ref scatter);
        codec.Sync(ref inBand);
        codec.Sync(ref age);
    }
}
