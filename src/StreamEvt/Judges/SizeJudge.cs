using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>Asks whether a rise is among the largest on the record, whatever came just before it.</summary>
internal sealed class SizeJudge(SeriesContext series) : ISyncable
{
    // An episode lasts while the rise is above this share of the level.
    private const double NormalShare = 0.4;

    // The largest peaks of a bounded or a light tail are hardly above the usual ones, and are no news.
    private PeakJudge peaks = new(capacity: 64, standOut: 2.2);

    /// <summary>The least rise that is worth an alert; infinite while unknown.</summary>
    public double Level => peaks.Level;

    public double UsualRise => peaks.Usual;

    /// <summary>Whether a rise is among the largest, by a lax standard: twice as many as the risk allows.</summary>
    public bool IsLarge(double rise) => peaks.IsRarerThan(rise, 2 * series.RiskOf(0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPassedBy(double rise) => rise > peaks.Level;

    public Verdict? Judge(double rise, double baseline)
    {
        if (!IsPassedBy(rise))
        {
            return null;
        }

        var (severity, level) = peaks.Grade(rise, series);
        var normal = baseline + NormalShare * peaks.Level;
        return new(Cause.Size, severity, series.RiskOf(severity - 1), baseline + level, normal);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double rise) => peaks.Learn(rise);

    public void EndStretch(in Stretch stretch) => peaks.EndStretch(stretch, 1);

    public void Sync(StateCodec codec) => peaks.Sync(codec);
}
