using System.Globalization;

namespace StreamEvt.Files.Rows;

/// <summary>Turns the typed cells of workbooks and Parquet into the text that the general rules read.</summary>
internal static class TypedCell
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string ToText(object? cell) =>
        cell switch
        {
            DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", Invariant),
            DateTimeOffset time => time.ToString("O", Invariant),
            DateOnly date => date.ToString("O", Invariant),
            TimeSpan clock => string.Create(Invariant, $"{(int)clock.TotalHours:00}:{clock:mm\\:ss\\.fffffff}"),
            _ => Convert.ToString(cell, Invariant) ?? "",
        };
}
