namespace StreamEvt.Cli.Reports;

/// <summary>
/// A bounded picture of a series. Readings fall into buckets that keep their highest and their lowest, so no peak is
/// ever hidden. When the buckets run out, neighbours merge, or for a live page the oldest go.
/// </summary>
internal sealed class Trace(bool keepsRecent)
{
    private readonly List<Bucket> buckets = [];
    private readonly List<(Tail Tail, double Risk, long Seen, double Expected)> counts = [];
    private long length = 1,
        filled;

    public IReadOnlyList<Bucket> Buckets => buckets;

    /// <summary>Whether a bucket holds more than one reading.</summary>
    public bool IsThinned => length > 1;

    public void Add(ReadingRecord reading, int capacity)
    {
        Count(reading);
        if (buckets.Count == 0 || filled >= length)
        {
            while (buckets.Count >= capacity)
            {
                MakeRoom();
            }

            buckets.Add(new(reading, reading, []));
            filled = 0;
        }

        var last = buckets[^1];
        buckets[^1] = Merge(
            last,
            new(
                reading,
                reading,
                last.Counts.Length == counts.Count ? last.Counts : new (Tail, double, long, double)[counts.Count]
            )
        );
        counts.CopyTo(buckets[^1].Counts);
        filled++;
    }

    private static Bucket Merge(Bucket early, Bucket late) =>
        new(
            late.High.Value > early.High.Value ? late.High : early.High,
            (late.Low.Minimum ?? late.Low.Value) < (early.Low.Minimum ?? early.Low.Value) ? late.Low : early.Low,
            late.Counts
        );

    /// <summary>Counts the exceedances of each tail's first level.</summary>
    private void Count(ReadingRecord reading)
    {
        for (var i = 0; i < reading.Levels.Count; i++)
        {
            var level = reading.Levels[i];
            if (i > 0 && reading.Levels[i - 1].Tail == level.Tail)
            {
                continue;
            }

            var place = counts.Count > 0 && counts[0].Tail == level.Tail ? 0 : Math.Min(1, counts.Count);
            if (place == counts.Count)
            {
                counts.Add(default);
            }

            var hit = level.IsExceededBy(level.Tail == Tail.Lower ? reading.Minimum ?? reading.Value : reading.Value);
            counts[place] = (
                level.Tail,
                level.Risk,
                counts[place].Seen + (hit ? 1 : 0),
                counts[place].Expected + level.Risk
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
        length *= 2;
    }

    /// <summary>The extreme readings of a stretch, and the counts of exceedances up to its end.</summary>
    internal readonly record struct Bucket(
        ReadingRecord High,
        ReadingRecord Low,
        (Tail Tail, double Risk, long Seen, double Expected)[] Counts
    );
}
