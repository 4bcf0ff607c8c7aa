using StreamEvt.Judges;

namespace StreamEvt.Episodes;

/// <summary>
/// The rises of one tail of a series or a site: those of its episodes, and the peaks of its smaller clusters. It says
/// how rare a rise is on the record.
/// </summary>
public sealed class RiseRecord
{
    private const int Largest = 64;
    private const int Sampled = 32;

    // Further out, a fit of a few dozen peaks says nothing more.
    private const double MostRecordLengths = 100;

    private LargestPeaks largest = new(Largest);

    // An even sample of all peaks, for the ranks below the largest.
    private readonly List<double> sample = [];
    private long peaks;
    private long readings;
    private double ticks;

    internal RiseRecord() { }

    /// <summary>The time that the record covers, outages left out; null without times.</summary>
    public TimeSpan? Span => ticks > 0 ? Clock.ToDuration(ticks) : null;

    /// <summary>How rare a rise is, among those on the record.</summary>
    public Rarity RarityOf(double rise)
    {
        var larger = CountAbove(LargestPeaks.Round(rise));
        var expected = ExpectedAbove(rise, larger);
        return new(larger + 1)
        {
            Recurrence = ticks > 0 && expected is { } count ? Clock.ToDuration(ticks / count) : null,
            RecurrenceInReadings = readings / expected,
            RecordSpan = Span,
            IsBeyondRecord = larger == 0 && !(expected >= 1),
        };
    }

    /// <summary>Adds readings that came so many ticks apart, and the peak among them if there was one.</summary>
    internal void Add(long passed, double interval, double? peak)
    {
        readings += passed;
        ticks += interval > 0 ? passed * interval : 0;
        if (peak is not { } rise)
        {
            return;
        }

        peaks++;
        rise = LargestPeaks.Round(rise);
        largest.Add(rise);

        // Vitter's (1985) reservoir.
        if (sample.Count < Sampled)
        {
            sample.Add(rise);
        }
        else if ((long)(peaks * SeededRandom.UniformAt(peaks)) is < Sampled and var place)
        {
            sample[(int)place] = rise;
        }
    }

    internal RiseRecord Copy()
    {
        var copy = new RiseRecord();
        StateCopy.Copy(Sync, copy.Sync);
        return copy;
    }

    internal void Sync(StateCodec codec)
    {
        largest.Sync(codec);
        codec.Sync(sample);
        codec.Sync(ref peaks);
        codec.Sync(ref readings);
        codec.Sync(ref ticks);
    }

    /// <summary>Exact among the largest, and estimated from the sample below them.</summary>
    private long CountAbove(double rise)
    {
        var count = largest.CountAbove(rise);
        if (count < Largest)
        {
            return count;
        }

        var floor = largest.Descending[^1];
        var below = sample.Count(peak => peak < floor);
        var between = sample.Count(peak => peak < floor && peak > rise);
        var share = (between + 0.5) / (below + 1);
        return Largest + (long)(share * (peaks - Largest));
    }

    /// <summary>
    /// How many rises this large a record of this length holds on average. The fit may not stray from the count by
    /// more than a factor of two. Null for a new record with too few peaks to fit.
    /// </summary>
    private double? ExpectedAbove(double rise, long larger)
    {
        if (larger >= largest.Count - 1 || PeakTail.Fit(largest.Descending) is not { } tail)
        {
            return larger == 0 ? null : larger + 1;
        }

        var least = Math.Max(larger / 2.0, 1 / MostRecordLengths);
        return Math.Clamp(tail.ExpectedAbove(rise), least, 2 * (larger + 1));
    }
}
