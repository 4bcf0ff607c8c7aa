using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>Judges a statistic of the rise against the peaks of its own earlier clusters.</summary>
/// <param name="capacity">How many peaks it remembers.</param>
internal struct PeakJudge(int capacity) : ISyncable
{
    private PeakFinder finder = new();
    private PeakLevel level = new(capacity);

    // The part of each risk that this judge may spend.
    private double share;

    public readonly double Level => level.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double statistic) => finder.Add(statistic);

    public void EndStretch(long readings, bool heldEpisode, double newShare, SeriesContext series)
    {
        level.Learn(readings, heldEpisode ? finder.EndEpisode() : finder.EndStretch());
        share = newShare;
        level.Refresh(share * series.RiskOf(0));
    }

    /// <summary>How many levels a statistic above the first has passed, and the last of them.</summary>
    public readonly (int Severity, double Level) Grade(double statistic, SeriesContext series)
    {
        var passed = level.Value;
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
        codec.Sync(ref share);
    }
}
