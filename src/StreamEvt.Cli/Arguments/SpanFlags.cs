using System.Globalization;

namespace StreamEvt.Cli;

/// <summary>The flags that choose the span of the input that is used.</summary>
internal static class SpanFlags
{
    private static readonly string[] TimeForms =
    [
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
    ];

    public static void Add(Subcommand command)
    {
        command.AddFlag(
            "from",
            "2020-01-01",
            "Leaves out earlier readings. A year, month, date or time; without a zone it is in the file's."
        );
        command.AddFlag("to", "2020-12-31", "Leaves out later readings. A year, month or date is included whole.");
    }

    public static (DateTime? From, DateTime? To) Read(Flags flags)
    {
        var from = flags.Get("from", Parse)?.First;
        var to = flags.Get("to", Parse)?.Last;
        if (from > to && from?.Kind == to?.Kind)
        {
            throw new UsageException("--from is later than --to.");
        }

        return (from, to);
    }

    /// <summary>Says what the span left out of a file that has been read.</summary>
    public static void NoteLeftOut(ReadingFile file, Terminal terminal)
    {
        if (file.ReadingsLeftOut > 0)
        {
            terminal.Note($"{file.Name}: --from and --to left out {Show.Count(file.ReadingsLeftOut, "reading")}.");
        }
    }

    /// <summary>The first and the last instant of what the text names.</summary>
    private static (DateTime First, DateTime Last) Parse(string text)
    {
        DateTime? As(params string[] forms) =>
            DateTime.TryParseExact(
                text.Trim(),
                forms,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out var time
            )
                ? time
                : null;

        if (As("yyyy") is { } year)
        {
            return (year, EndOf(new(year.Year, 12, 31)));
        }

        if (As("yyyy-MM") is { } month)
        {
            return (month, EndOf(month.AddDays(DateTime.DaysInMonth(month.Year, month.Month) - 1)));
        }

        if (As("yyyy-MM-dd") is { } day)
        {
            return (day, EndOf(day));
        }

        return As(TimeForms) is { } instant
            ? (instant, instant)
            : throw new FormatException($"'{text}' is not a time such as 2020, 2020-06-30 or 2020-06-30T12:00Z.");
    }

    private static DateTime EndOf(DateTime day) => day.AddTicks(TimeSpan.TicksPerDay - 1);
}
