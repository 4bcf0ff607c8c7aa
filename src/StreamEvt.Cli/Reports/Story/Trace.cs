namespace StreamEvt.Cli.Reports;

/// <summary>
/// A bounded picture of a series. Readings fall into buckets that keep their highest and their lowest, so no peak is
/// ever hidden. When the buckets run out, neighbours merge, or for a live page the oldest go.
/// </summary>
internal sealed class Trace(bool keepsRecent)
{
    private readonly List<Bucket> buckets = [];
    private readonly List<Tally> counts = [];
    private long bucketLength = 1;
    private long filled;

    public IReadOnlyList<Bucket> Buckets => buckets;

    /// <summary>Whether a bucket holds more than one reading.</summary>
    public bool IsThinned => bucketLength > 1;

    public void Add(ReadingRecord reading, int capacity)
    {
        Count(reading);
        filled += reading.Omitted;
        if (buckets.Count == 0 || filled >= bucketLength)
        {
            // The readings that were omitted may reach into the new bucket.
            filled %= bucketLength;
            while (buckets.Count >= capacity)
            {
                MakeRoom();
            }

            buckets.Add(new(reading, reading, []));
        }

        var last = buckets[^1];
        var countsNow = last.Counts.Length == counts.Count ? last.Counts : new Tally[counts.Count];
        counts.CopyTo(countsNow);
        buckets[^1] = Merge(last, new(reading, reading, countsNow));
        filled++;
    }

    /// <summary>A block's record holds its minimum beside its maximum.</summary>
    private static double Lowest(ReadingRecord reading) => reading.Minimum ?? reading.Value;

    private static Bucket Merge(Bucket early, Bucket late)
    {
        var high = late.High.Value > early.High.Value ? late.High : early.High;
        var low = Lowest(late.Low) < Lowest(early.Low) ? late.Low : early.Low;
        return new(high, low, late.Counts);
    }

    /// <summary>Counts the exceedances of each tail's first level.</summary>
    private void Count(ReadingRecord reading)
    {
        for (var i = 0; i < reading.Levels.Count; i++)
        {
            var level = reading.Levels[i];
            var isFirstOfItsTail = i == 0 || reading.Levels[i - 1].Tail != level.Tail;
            if (!isFirstOfItsTail)
            {
                continue;
            }

            // The tail that first had a level keeps the first place.
            var place = counts.Count == 0 || counts[0].Tail == level.Tail ? 0 : 1;
            if (place == counts.Count)
            {
                counts.Add(default);
            }

            var isExceeded = level.IsExceededBy(level.Tail == Tail.Lower ? Lowest(reading) : reading.Value);
            var before = counts[place];
            counts[place] = new(
                level.Tail,
                level.Risk,
                before.Seen + (isExceeded ? 1 : 0),
                before.Expected + level.Risk * (1 + reading.Omitted)
            );
        }
    }

    private void MakeRoom()
    {
        if (keepsRecent)
        {
            buckets.RemoveRange(0, 1 + buckets.Count / 8);
            return;
        }

        var merged = buckets.Chunk(2).Select(pair => Merge(pair[0], pair[^1])).ToList();
        buckets.Clear();
        buckets.AddRange(merged);
        bucketLength *= 2;
    }

    /// <summary>The extreme readings of a stretch, and the counts of exceedances up to its end.</summary>
    internal readonly record struct Bucket(ReadingRecord High, ReadingRecord Low, Tally[] Counts);

    /// <summary>How often a tail's first level has been exceeded, and how often it should have been.</summary>
    internal readonly record struct Tally(Tail Tail, double Risk, long Seen, double Expected);
}
