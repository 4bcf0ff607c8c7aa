using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>Judges a statistic of the rise against the peaks of its own earlier clusters.</summary>
/// <param name="capacity">How many peaks it remembers.</param>
/// <param name="standOut">How many times the usual peak its level is at least, where <see cref="CanRank"/>.</param>
internal struct PeakJudge(int capacity, double standOut = 0) : ISyncable
{
    private PeakFinder finder = new();
    private PeakLevel level = new(capacity);
    private RunningMedian usual;

    // The part of each risk that this judge may spend.
    private double share;

    /// <summary>Infinite while unknown.</summary>
    public double Level = double.PositiveInfinity;

    /// <summary>The median peak; 0 while unknown.</summary>
    public readonly double Usual => usual.Value;

    /// <summary>Whether a risk picks out a few of the peaks, of which there is one in 70 readings or so.</summary>
    public static bool CanRank(double risk) => risk <= 1.0 / 200;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double statistic) => finder.Add(statistic);

    [MethodImpl(HotPath.Options)]
    public void EndStretch(in Stretch stretch, double shareOfBudget)
    {
        share = shareOfBudget * stretch.Budget;
        level.Pass(stretch.Readings);
        if ((stretch.HeldEpisode ? finder.EndEpisode() : finder.EndStretch()) is { } peak)
        {
            level.Learn(peak);
            usual.Learn(peak);
        }

        if (level.Refresh(share * stretch.Risk))
        {
            Level = CanRank(stretch.Risk) ? Math.Max(level.Value, standOut * usual.Value) : level.Value;
        }
    }

    /// <inheritdoc cref="PeakLevel.IsRarerThan"/>
    public readonly bool IsRarerThan(double statistic, double rate) => level.IsRarerThan(statistic, rate);

    /// <summary>How many levels a statistic above the first has passed, and the last of them.</summary>
    public readonly (int Severity, double Level) Grade(double statistic, SeriesContext series)
    {
        var passed = Level;
        for (var rung = 1; rung < series.Options.Risks.Count; rung++)
        {
            var next = Math.Max(passed, level.At(share * series.RiskOf(rung)));
            if (statistic <= next)
            {
                return (rung, passed);
            }

            passed = next;
        }

        return (series.Options.Risks.Count, passed);
    }

    public void Sync(StateCodec codec)
    {
        finder.Sync(codec);
        level.Sync(codec);
        usual.Sync(codec);
        codec.Sync(ref share);
        codec.Sync(ref Level);
    }
}
