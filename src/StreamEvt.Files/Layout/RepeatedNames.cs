using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>
/// A repeated name takes the words above it, as the C under ch4 and under co2 do, until it stands alone. Failing that it
/// takes the word below it, as a Close over each ticker does.
/// </summary>
internal static class RepeatedNames
{
    /// <param name="rows">The rows of a header, from the top down.</param>
    /// <param name="place">Which of them holds the names.</param>
    public static string[] TellApart(List<SampleRow> rows, int place)
    {
        var names = rows[place].Cells;
        foreach (var row in rows.Take(place).Reverse())
        {
            var isNextToNames = row == rows[place - 1];
            names = Qualify(names, column => WordOver(row, column), (name, word) => $"{word}_{name}", isNextToNames);
        }

        foreach (var row in rows.Skip(place + 1))
        {
            names = Qualify(names, column => row[column], (name, word) => $"{name}_{word}", isAlwaysTaken: false);
        }

        return names;
    }

    /// <summary>A word that spans several columns stands over the first of them.</summary>
    private static string WordOver(SampleRow row, int column) =>
        row.Cells.Take(column + 1).LastOrDefault(cell => cell.Length > 0) is { Length: > 1 } word ? word : "";

    private static string[] Qualify(
        string[] names,
        Func<int, string> wordOf,
        Func<string, string, string> join,
        bool isAlwaysTaken
    )
    {
        string[] qualified = [.. names];
        foreach (var namesakes in Enumerable.Range(0, names.Length).GroupBy(column => names[column]))
        {
            var isRepeated = namesakes.Key.Length > 0 && namesakes.Skip(1).Any();
            if (isRepeated && (isAlwaysTaken || namesakes.DistinctBy(wordOf).Skip(1).Any()))
            {
                foreach (var column in namesakes.Where(column => wordOf(column).Length > 0))
                {
                    qualified[column] = join(names[column], wordOf(column));
                }
            }
        }

        return qualified;
    }
}
