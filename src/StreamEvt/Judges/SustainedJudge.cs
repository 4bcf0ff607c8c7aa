using System.Runtime.CompilerServices;
using StreamEvt.Runs;

namespace StreamEvt.Judges;

/// <summary>Asks whether a series has been high for unusually long, by its mean rises over about 12 and 48 readings.</summary>
internal sealed class SustainedJudge(SeriesContext series) : ISyncable
{
    // Of the budget. Most long rises are large ones too, which the size judge pays for.
    private const double ShareOfEachMean = 0.1;

    private PeakJudge shortPeaks = new(24);
    private PeakJudge longPeaks = new(24);
    private double shortMean;
    private double longMean;
    private bool rests;

    /// <summary>Takes a rise into the means, before it is judged. Says whether a mean is beyond its level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(double rise, double clip)
    {
        (shortMean, longMean) = new RiseMeans(shortMean, longMean).After(rise, clip);
        shortPeaks.Learn(shortMean);
        longPeaks.Learn(longMean);
        return shortMean > shortPeaks.Level | longMean > longPeaks.Level;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StartRun(ref RiseRun run)
    {
        run.Means = new(shortMean, longMean);
        run.MeanLevels = new(shortPeaks.Level, longPeaks.Level);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRun(in RiseRun run)
    {
        (shortMean, longMean) = run.Means;
        shortPeaks.Learn(run.HighestMeans.Short);
        longPeaks.Learn(run.HighestMeans.Long);
    }

    /// <summary>A mean stays high for a while after values have fallen, so the newer values must be as high too.</summary>
    public Verdict? Judge(double rise, double baseline)
    {
        if (rests)
        {
            return null;
        }

        var brief = Judge(shortPeaks, shortMean, rise, baseline);
        var lasting = Judge(longPeaks, longMean, Math.Min(rise, shortMean), baseline);
        return Verdict.Graver(brief, lasting);
    }

    /// <summary>Gives no verdict until values have come down, since a plateau that has been told goes on.</summary>
    public void Rest() => rests = true;

    public void EndStretch(in Stretch stretch)
    {
        shortPeaks.EndStretch(stretch, ShareOfEachMean);
        longPeaks.EndStretch(stretch, ShareOfEachMean);

        rests &= stretch.HeldEpisode || shortMean > 0.5 * longPeaks.Level;

        // What an episode left in the means has been told already.
        if (stretch.HeldEpisode)
        {
            shortMean = Math.Min(shortMean, 0);
            longMean = Math.Min(longMean, 0);
        }
    }

    public void Sync(StateCodec codec)
    {
        shortPeaks.Sync(codec);
        longPeaks.Sync(codec);
        codec.Sync(ref shortMean);
        codec.Sync(ref longMean);
        codec.Sync(ref rests);
    }

    private Verdict? Judge(in PeakJudge peaks, double mean, double newer, double baseline)
    {
        if (mean <= peaks.Level || newer <= peaks.Level)
        {
            return null;
        }

        var (severity, level) = peaks.Grade(Math.Min(mean, newer), series);
        return new(Cause.Sustained, severity, series.RiskOf(severity - 1), baseline + level, baseline + peaks.Level);
    }
}
