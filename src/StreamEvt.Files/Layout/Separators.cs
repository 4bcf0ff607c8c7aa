using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>
/// Finds the separator that cuts the last lines of a sample most evenly into numbers and times, and agrees with a
/// header.
/// </summary>
internal static partial class Separators
{
    /// <summary>Stands for a file of one column, since no line holds it.</summary>
    public const char None = '\n';

    private const int LinesJudged = 40;
    private const int LinesSearchedForHeaders = 300;
    private const int MostHeaders = 5;
    private const int MostHeaderRepeats = 5;
    private const double BonusForAHeader = 0.4;
    private const double CostOfALaterPlace = 0.02;

    // In the order in which a tie is settled.
    private static readonly char[] Candidates = ['\t', ';', '|', ',', None, ' '];

    public static string Describe(char separator) =>
        separator switch
        {
            '\t' => "tab-separated",
            ';' => "semicolon-separated",
            ',' => "comma-separated",
            ' ' => "space-separated",
            None => "one column",
            _ => $"separated by {separator}",
        };

    public static char Detect(List<string> lines, string file)
    {
        var plain = lines.FindAll(IsNoBlankOrComment);
        var body = LastRows(plain);
        var headers = PossibleHeaders(plain);
        return Candidates
            .Index()
            .MaxBy(candidate => Score(body, headers, candidate.Item, file) - CostOfALaterPlace * candidate.Index)
            .Item;
    }

    /// <summary>Whether a line is a row of values, and no comment, header or field of a preamble.</summary>
    public static bool LooksLikeData(string line, string file)
    {
        if (line.TrimStart().StartsWith('#'))
        {
            return false;
        }

        var cells = DelimitedRows.Split(line, Detect([line], file), file).Cells;
        var isField = cells[0].EndsWith(':');
        var data = cells.Count(cell => Numbers.IsMissing(cell) || CellKinds.IsDatum(cell));
        return !isField && cells.Any(Numbers.IsNumber) && 3 * data >= cells.Length;
    }

    /// <summary>Digits within words, as in a signature under the table, make no row.</summary>
    [GeneratedRegex(@"(?:^|[\s,;|""])[-+$€£(<>]?\.?[0-9]+(?:$|[\s,;|"".:%)-]|/[0-9]|[eE][-+]?[0-9])")]
    private static partial Regex NumberOfItsOwn();

    private static bool IsNoBlankOrComment(string line) => line.AsSpan().Trim(" \t;,|") is [not ('#' or '%'), ..];

    private static List<string> LastRows(List<string> lines)
    {
        var withDigits = lines.FindAll(NumberOfItsOwn().IsMatch);
        return withDigits.Count > 0 ? [.. withDigits.TakeLast(LinesJudged)] : lines;
    }

    /// <summary>
    /// Early lines that are mostly letters. Rows with long keys are so too, but unlike a header they say the same words
    /// again and again.
    /// </summary>
    private static List<string> PossibleHeaders(List<string> lines) =>
        lines
            .Take(LinesSearchedForHeaders)
            .Where(line => line.Count(char.IsLetter) > line.Count(char.IsDigit))
            .GroupBy(line => string.Concat(line.Where(char.IsLetter)))
            .Where(alike => alike.Count() <= MostHeaderRepeats)
            .Select(alike => alike.First())
            .TakeLast(MostHeaders)
            .ToList();

    private static double Score(List<string> body, List<string> headers, char separator, string file)
    {
        if (body.Count == 0)
        {
            return separator == ',' ? 1 : 0;
        }

        var trial = new SeparatorTrial(body, separator, file);
        if (trial.CutsNothing)
        {
            return -1;
        }

        var bonus = headers.Exists(trial.AgreesWith) ? BonusForAHeader : 0;
        return trial.ShareOfEvenRows * trial.MeanWorthOfCells + bonus;
    }
}
