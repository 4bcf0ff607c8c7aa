using System.Buffers;
using System.Globalization;

namespace StreamEvt.Files;

/// <summary>Formats the cells of CSV output.</summary>
internal static class CsvCell
{
    private const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe before it.</summary>
    public static string Text(string text)
    {
        var looksLikeFormula =
            text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..];
        if (looksLikeFormula)
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    public static string Of(object? value) =>
        value switch
        {
            string text => Text(text),
            double number => double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "",
            DateTimeOffset time => time.UtcDateTime.ToString(TimeFormat, CultureInfo.InvariantCulture),
            bool flag => flag ? "true" : "false",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
