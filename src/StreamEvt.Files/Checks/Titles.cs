using System.Text.RegularExpressions;
using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Checks;

/// <summary>A line within a table that the first header does not have over it.</summary>
internal sealed record Title(int Line, string Text, bool HasNewWords);

/// <summary>Judges the lines over a later part of a table, which may make it another series.</summary>
internal sealed partial class Titles(TableLayout layout, ReadOptions options, RowMessages messages)
{
    private readonly HashSet<string> knownLines = ["", .. layout.Header.Preamble.Select(WordsAndNumbers)];
    private readonly HashSet<string> knownWords = ["", .. layout.Header.Preamble.Select(Words)];
    private readonly HashSet<string> labels = [.. layout.Header.TitleLines.Select(Label).Where(label => label != "")];

    private bool MayStop => !messages.IsRehearsal && options.Key is null && layout.Keys is [];

    /// <summary>Null for a line that stands over the first header too.</summary>
    public Title? Of(int line, string text) =>
        knownLines.Contains(WordsAndNumbers(text)) ? null : new(line, text, !knownWords.Contains(Words(text)));

    /// <summary>Whether it begins as a line over the first header does, as Station: B does under Station: A.</summary>
    public bool Restates(Title title) => labels.Contains(Label(title.Text));

    public static bool TellsOfARestart(Title title) => Restart().IsMatch(title.Text);

    /// <summary>A title that differs only in its numbers may just bear the date of another download.</summary>
    public void Report(Title title, bool timesGoOn)
    {
        if (timesGoOn && TellsOfARestart(title))
        {
            messages.Tell(title.Line, $"{InputException.Quote(title.Text)} is passed over, and the table goes on.");
            return;
        }

        if (MayStop && title.HasNewWords)
        {
            const string Remedy = "Give each table a file of its own, or --key none to read the rows as one series.";
            throw messages.Error(title.Line, $"{Found(title)}, and may be another series. {Remedy}");
        }

        Warn(title);
    }

    public void Warn(Title title) =>
        messages.Tell(
            title.Line,
            $"{Found(title)}. Its rows are read as if the title were not there, into the same series."
        );

    private static string Found(Title title) =>
        $"the table goes on under a new title, {InputException.Quote(title.Text)}";

    private static string Words(string text) => string.Concat(text.Where(char.IsLetter));

    private static string WordsAndNumbers(string text) => string.Concat(text.Where(char.IsLetterOrDigit));

    private static string Label(string text) => FirstWord().Match(text).Value.ToLowerInvariant();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex FirstWord();

    [GeneratedRegex(
        @"\b(?:re-?(?:start|boot|set|sum|connect)|neustart|(?:re)?initiali[sz]|watchdog|start(?:ed|ing|up)|boot(?:ed|ing)?\b|power(?:ed)?[ -](?:on|up|fail|loss|cycle|restored))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Restart();
}
