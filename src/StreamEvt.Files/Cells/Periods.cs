using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamEvt.Files.Cells;

/// <summary>Reads the quarters, halves, months and ISO weeks that statistics are dated by. Each stands for its start.</summary>
internal static partial class Periods
{
    public const int LongestText = 8;

    private static readonly SearchValues<char> Letters = SearchValues.Create("QqHSMmW");

    /// <summary>As in 1974Q1, Q1 1974, 1974-H2, 1974M03 and 2024-W05; null for any other text.</summary>
    public static long? Start(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAny(Letters) || Form().Match(text.ToString()) is not { Success: true } match)
        {
            return null;
        }

        var year = int.Parse(match.Groups["year"].ValueSpan, provider: null);
        var number = int.Parse(match.Groups["number"].ValueSpan, provider: null);
        var letter = char.ToUpperInvariant(match.Groups["letter"].Value[0]);
        if (letter == 'W')
        {
            var isWeek = number >= 1 && number <= ISOWeek.GetWeeksInYear(year);
            return isWeek ? ISOWeek.ToDateTime(year, number, DayOfWeek.Monday).Ticks : null;
        }

        var month = FirstMonth(
            number,
            months: letter switch
            {
                'Q' => 3,
                'M' => 1,
                _ => 6,
            }
        );
        return month is >= 1 and <= 12 ? new DateTime(year, month, 1).Ticks : null;
    }

    /// <summary>The first month of a part of the year that is written as 2 or Q2; 0 for other text.</summary>
    public static int FirstMonth(ReadOnlySpan<char> text, int months)
    {
        var number = Numbers.WithEitherMark(text.Trim("QqHhSs"));
        return double.IsInteger(number) && number is >= 1 and <= 12 ? FirstMonth((int)number, months) : 0;
    }

    private static int FirstMonth(int number, int months) => (number - 1) * months + 1;

    [GeneratedRegex(
        "^(?:(?<year>1[6-9][0-9]{2}|2[01][0-9]{2})[-: ]?(?<letter>[QqHSMmW])(?<number>[0-9]{1,2})"
            + "|(?<letter>[QH])(?<number>[1-4])[-/ ](?<year>1[6-9][0-9]{2}|2[01][0-9]{2}))$"
    )]
    private static partial Regex Form();
}
