using System.Runtime.InteropServices;
using StreamEvt.Files.Checks;
using StreamEvt.Files.Layout;

namespace StreamEvt.Files;

/// <summary>Puts a table's readings in order, or stops where that is needed and cannot be done.</summary>
internal static class ReadingOrder
{
    public static IEnumerable<ReadOnlyMemory<Reading>> Sorted(
        IEnumerable<ReadOnlyMemory<Reading>> batches,
        TableLayout table
    )
    {
        var all = batches.SelectMany(MemoryMarshal.ToEnumerable).ToList();
        if (table.Order == RowOrder.NewestFirst)
        {
            // Turning the rows round must not turn round the columns within one.
            all.Reverse();
            all = [.. all.Chunk(table.Values.Length).SelectMany(row => row.Reverse())];
        }

        var hasTimes = table.Time is not null;
        var pace = new SeriesPace(hasTimes);
        yield return hasTimes ? WildTimes.SortAround(all) : all.OrderBy(reading => pace.PlaceOf(reading)).ToArray();
    }

    public static IEnumerable<ReadOnlyMemory<Reading>> RefusingLaggards(
        IEnumerable<ReadOnlyMemory<Reading>> batches,
        bool hasTimes,
        string file
    )
    {
        var pace = new SeriesPace(hasTimes);
        foreach (var batch in batches)
        {
            if (pace.FindLaggard(batch.Span) is { } laggard)
            {
                var cause =
                    $"series {InputException.Quote(laggard.Key)} lies behind the rows before it, and a site needs its "
                    + "series side by side. Sort the rows by time, or give them as a file, which is then sorted.";
                throw new InputException(file, laggard.Line, cause);
            }

            yield return batch;
        }
    }
}
