using StreamEvt.Conditioning;
using StreamEvt.Seasons;

namespace StreamEvt.Judges;

/// <summary>A conditioner as it would be without an event, and the band in which values were normal before it.</summary>
internal sealed class ConditionerMark(MonitorOptions options) : ISyncable
{
    private readonly Conditioner saved = StageCatalogue.CreateConditioner(options);
    private double low;
    private double high;
    private long inBand;
    private long age;

    /// <summary>How many values it has followed.</summary>
    public long Age => age;

    public void Take(Conditioner conditioner, double lowest, double highest)
    {
        StateCopy.Copy(conditioner, saved);
        low = lowest;
        high = highest;
        inBand = 0;
        age = 0;
    }

    public double Condition(double value, Adjustment season) => season.Remove((value - saved.Baseline) / saved.Scale);

    /// <summary>Counts a value, and returns for how long the series has been back in the band. A value outside takes 5 off.</summary>
    public long Follow(double value, Adjustment season)
    {
        age++;
        var conditioned = Condition(value, season);
        inBand = conditioned >= low && conditioned <= high ? inBand + 1 : Math.Max(0, inBand - 5);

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
        codec.Sync(ref inBand);
        codec.Sync(ref age);
    }
}
