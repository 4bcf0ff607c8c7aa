namespace StreamEvt.Cli;

/// <summary>What a mistyped word may have meant.</summary>
internal static class Suggestions
{
    private const int LettersForAnEdit = 3;

    // What other tools, or other commands, call a flag.
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["--tz"] = "--time-zone",
        ["--start"] = "--from",
        ["--end"] = "--to",
        ["--column"] = "--value",
        ["--plot"] = "--report",
        ["--html"] = "--report",
        ["--threshold"] = "--limit",
        ["--model"] = "--method",
        ["--method"] = "--model",
        ["--return-level"] = "--return-period",
    };

    /// <summary>A further sentence for a flag that the command lacks; empty if nothing comes to mind.</summary>
    public static string ForFlag(string flag, Command command, Command tool)
    {
        static bool Has(Command owner, string name) => owner.Options.Any(option => option.Name == name);
        if (Synonyms.GetValueOrDefault(flag) is { } synonym && Has(command, synonym))
        {
            return $" Did you mean '{synonym}'?";
        }

        var owners = tool.Subcommands.Where(other => Has(other, flag)).Select(other => other.Name).ToList();
        return owners.Count > 0
            ? $" It belongs to: {string.Join(", ", owners)}."
            : For(flag, command.Options.Select(option => option.Name));
    }

    /// <summary>A further sentence that names the nearest of the choices; empty if none is near.</summary>
    public static string For(string word, IEnumerable<string> choices)
    {
        var typed = word.TrimStart('-').ToLowerInvariant();
        var allowed = Math.Max(1, typed.Length / LettersForAnEdit);
        int Distance(string name)
        {
            var edits = Edits(typed, name);
            var isPart = typed.Length >= LettersForAnEdit && name.Contains(typed, StringComparison.Ordinal);
            return isPart ? Math.Min(edits, allowed) : edits;
        }

        var nearest = choices.MinBy(choice => Distance(choice.TrimStart('-')));
        return nearest is not null && Distance(nearest.TrimStart('-')) <= allowed ? $" Did you mean '{nearest}'?" : "";
    }

    /// <summary>The fewest letters to add, drop, change or swap with the next (Damerau 1964).</summary>
    private static int Edits(string from, string to)
    {
        var costs = Enumerable.Range(0, from.Length + 1).Select(_ => new int[to.Length + 1]).ToArray();
        int Cost(int i, int j)
        {
            var addedOrDropped = Math.Min(costs[i - 1][j], costs[i][j - 1]) + 1;
            var keptOrChanged = costs[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
            var isSwapped = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
            var least = Math.Min(addedOrDropped, keptOrChanged);
            return isSwapped ? Math.Min(least, costs[i - 2][j - 2] + 1) : least;
        }

        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                costs[i][j] = i == 0 || j == 0 ? i + j : Cost(i, j);
            }
        }

        return costs[^1][^1];
    }
}
