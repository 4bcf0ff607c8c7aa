namespace StreamEvt.Files.Cells;

/// <summary>Tells the words that a logger writes for no value, which recur, from damage, which does not.</summary>
/// <param name="survey">All the column's cells, or as many as can be had. It is asked for once, at the first word.</param>
internal sealed class RecurringWords(Func<IEnumerable<string>> survey)
{
    private const int LongestWord = 32;
    private const int MostWords = 1000;

    private readonly HashSet<string> met = new(StringComparer.OrdinalIgnoreCase);
    private Dictionary<string, int>? surveyed;

    public bool Recurs(ReadOnlySpan<char> cell)
    {
        if (!IsWord(cell))
        {
            return false;
        }

        var word = cell.ToString();
        surveyed ??= CountWords();
        return surveyed.GetValueOrDefault(word) > 1 || (met.Count < MostWords && !met.Add(word));
    }

    private static bool IsWord(ReadOnlySpan<char> cell) =>
        cell.Length <= LongestWord && !cell.ContainsAnyInRange('0', '9');

    private Dictionary<string, int> CountWords()
    {
        var counts = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var word in survey().Where(cell => IsWord(cell)).TakeWhile(_ => counts.Count < MostWords))
        {
            counts[word] = counts.GetValueOrDefault(word) + 1;
        }

        return counts;
    }
}
