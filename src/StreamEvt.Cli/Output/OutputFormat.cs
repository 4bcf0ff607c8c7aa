namespace StreamEvt.Cli;

/// <summary>Chooses a format, so that no file holds something else than its name says.</summary>
internal static class OutputFormat
{
    // For each ending, the formats that suit it, the best first. Other endings say nothing.
    private static readonly Dictionary<string, string[]> ByEnding = new(StringComparer.OrdinalIgnoreCase)
    {
        [".csv"] = ["csv"],
        [".json"] = ["json", "jsonl"],
        [".jsonl"] = ["jsonl", "json"],
        [".ndjson"] = ["jsonl", "json"],
        [".html"] = ["html"],
        [".htm"] = ["html"],
    };

    private static readonly HashSet<string> NeverWritten = new(
        ".pdf .png .svg .jpg .jpeg .gif .eps .doc .docx .pptx .xls .xlsx .ods .tsv .xml .parquet .nc .h5 .gz .zip".Split(
            ' '
        ),
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>That of <c>--format</c>, or else of the ending of <c>--output</c>, or else the first.</summary>
    public static string Of(Flags flags, params string[] formats)
    {
        var path = flags.Text("output") ?? "";
        if (flags.Has("format") || Suiting(path) is not { } suiting)
        {
            return flags.Choice("format", formats);
        }

        return Array.Find(suiting, formats.Contains)
            ?? throw new UsageException(
                $"--output: this command writes {string.Join(", ", formats)}, and no {Path.GetExtension(path)} file. "
                    + (
                        suiting is ["html"]
                            ? "For a page, give --report."
                            : "Give another name, or choose with --format."
                    )
            );
    }

    public static bool SuitsAPage(string path) => Suiting(path) is null or ["html"];

    private static string[]? Suiting(string path)
    {
        var ending = Path.GetExtension(path);
        return NeverWritten.Contains(ending) ? [] : ByEnding.GetValueOrDefault(ending);
    }
}
