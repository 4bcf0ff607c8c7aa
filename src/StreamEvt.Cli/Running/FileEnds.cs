using System.Runtime.InteropServices;

namespace StreamEvt.Cli;

/// <summary>
/// The first and last readings of a followed file, which show whether the next file holds its rows again, as after an
/// atomic save or a trim. Only then is anything skipped: a file that merely goes on may share a time with the old one.
/// </summary>
internal sealed class FileEnds
{
    private const int Kept = 100;
    private const int FewestValuesToKnowAnEnd = 8;

    private readonly List<Mark> opening = [];
    private readonly List<Mark> ending = [];

    public void Add(ReadOnlySpan<Reading> batch)
    {
        opening.AddRange(MarksOf(batch[..Math.Min(batch.Length, Kept - opening.Count)]));
        ending.AddRange(MarksOf(batch[Math.Max(0, batch.Length - Kept)..]));
        ending.RemoveRange(0, Math.Max(0, ending.Count - Kept));
    }

    /// <summary>Whether a file with this first batch starts over, or with times goes back among the old rows.</summary>
    public bool IsGivenAgainBy(ReadOnlySpan<Reading> first)
    {
        var marks = MarksOf(first);
        var last = ending.FindLast(IsTimed);
        if (!IsTimed(last))
        {
            return marks.StartsWith(CollectionsMarshal.AsSpan(opening));
        }

        var timed = Array.FindAll(marks, IsTimed);
        var start = opening.Find(IsTimed);
        var liesWithin = timed.Length >= Kept && timed[0].Ticks >= start.Ticks && timed[^1].Ticks < last.Ticks;
        return liesWithin || timed.Contains(start) || timed.Contains(last);
    }

    /// <summary>Whether a batch holds the last readings, and these vary too much for that to be chance.</summary>
    public bool EndsWithin(ReadOnlySpan<Reading> first)
    {
        var distinct = new HashSet<Mark>();
        var from = ending.FindLastIndex(mark => distinct.Add(mark) && distinct.Count == FewestValuesToKnowAnEnd);
        return from >= 0 && MarksOf(first).IndexOf(CollectionsMarshal.AsSpan(ending)[from..]) >= 0;
    }

    private static bool IsTimed(Mark mark) => mark.Ticks != 0;

    private static Mark[] MarksOf(ReadOnlySpan<Reading> readings) =>
        Array.ConvertAll(readings.ToArray(), reading => new Mark(reading.Key, reading.Ticks, reading.Value));

    /// <summary>A reading, wherever it stood.</summary>
    private readonly record struct Mark(string Key, long Ticks, double Value);
}
