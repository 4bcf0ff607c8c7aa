using System.Globalization;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>The flags of <c>fit</c> that say what the extremes may depend on.</summary>
internal static class TermFlags
{
    private static readonly string[] All = ["trend", "season", "covariate", "direction", "date"];

    public static void Add(Subcommand command)
    {
        command.AddFlag(
            "trend",
            SettingText.Forms<Trend>(),
            "Looks for a trend, takes the series to be steady, or fits a line. Default: auto."
        );
        command.AddFlag(
            "season",
            "none|auto|1d,1y",
            "Cycles in the scale of the peaks, or the location of the maxima. Default: none."
        );
        command.AddFlag("date", "2030-01-01", "The date that the levels are for. Default: that of the last value.");
    }

    /// <summary>The first flag that asks for more than a steady fit; null if none does.</summary>
    public static string? Asked(Flags flags) =>
        Array.Find(All, name =>
            flags.Has(name) && !"none".Equals(flags.Text(name), StringComparison.OrdinalIgnoreCase)
        );

    public static TermOptions Read(Flags flags, MonitorOptions monitor) =>
        new()
        {
            Trend = flags.Get("trend", Names.Parse<Trend>) ?? Trend.Auto,
            Seasons = flags.Has("season") ? monitor.Seasons : [],
            Date = flags.Get("date", ParseDate),
        };

    private static DateTimeOffset ParseDate(string text)
    {
        string[] forms = ["yyyy", "yyyy-MM", "yyyy-MM-dd", "yyyy-MM-dd HH:mmK", "yyyy-MM-dd HH:mm:ssK"];
        return DateTimeOffset.TryParseExact(
            text.Trim().Replace('T', ' '),
            forms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var date
        )
            ? date
            : throw new FormatException($"'{text}' is not a date such as 2030 or 2030-06-01.");
    }
}
