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
    private long inBand;
    private long age;

    /// <summary>How many values it has followed.</summary>
    public long Age => age;

    /// <summary>Whether the latest values, taken together, stand higher than was normal.</summary>
    public bool IsRaised => run > highestRun;

    public void Take(Conditioner conditioner, in Yardstick yardstick, double runLimit)
    {
        StateCopy.Copy(conditioner, saved);
        low = yardstick.At(Yardstick.LeastNormal);
        high = yardstick.At(Yardstick.MostNormal);
        top = yardstick.At(1);
        highestRun = Math.Min(yardstick.Centre + runLimit, high);
        run = highestRun;
        inBand = 0;
        age = 0;
    }

    public double Condition(double value, Adjustment season) => season.Remove((value - saved.Baseline) / saved.Scale);

    /// <summary>Counts a value, and returns for how long the series has been back in the band. A value outside takes 5 off.</summary>
    public long Follow(double value, Adjustment season)
    {
        age++;
        var conditioned = Condition(value, season);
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

    public void Sync(StateCodec codec)
    {
        saved.Sync(codec);
        codec.Sync(ref low);
        codec.Sync(ref high);
        codec.Sync(ref top);
        codec.Sync(ref run);
        codec.Sync(ref highestRun);
        codec.Sync(ref inBand);
        codec.Sync(ref age);
    }
}
