namespace StreamEvt.Cli;

/// <summary>Writes a run's records in the format asked for, and its notices as warnings.</summary>
internal sealed class RecordOutput : IDisposable
{
    private static readonly string[] Formats = ["text", "jsonl", "csv"];

    private readonly Destination destination;
    private readonly IRecordWriter writer;
    private readonly Terminal terminal;
    private readonly string source;
    private readonly Emit kinds;

    public RecordOutput(Flags flags, Terminal terminal, Emit kinds, string source, bool live, bool append)
    {
        var format = flags.Choice("format", Formats);
        (this.terminal, this.source, this.kinds, destination) = (terminal, source, kinds, new(flags, terminal, append));
        writer = format switch
        {
            "jsonl" => new JsonLinesWriter(destination.Stream),
            "csv" => new CsvWriter(destination.Text, kinds, header: !destination.Continues),
            _ => new TextRecordWriter(destination.Text, live, colour: terminal.ShowsColour && !flags.Has("output")),
        };
    }

    public static void AddFlags(Subcommand command) => Destination.AddFlags(command, Formats);

    public static void Warn(Terminal terminal, string source, Notice notice) =>
        terminal.Warn(
            $"{source}: {notice.Key}{(notice.Time is null ? "" : $" at {Show.When(notice.Time, 0)}")}: {notice.Message}"
        );

    public void Write(IReadOnlyList<MonitorRecord> records)
    {
        if (records.Count > 0 && terminal.ShowsColour)
        {
            terminal.ShowStatus("");
        }

        foreach (var record in records)
        {
            if (record is Notice notice)
            {
                Warn(terminal, source, notice);
            }

            if (IsAskedFor(record))
            {
                writer.Write(record);
            }
        }

        if (records.Count > 0)
        {
            writer.Flush();
        }
    }

    public void Settle() => destination.Settle();

    public void Dispose() => destination.Dispose();

    /// <summary>Other sinks may need kinds of record that the output does not.</summary>
    private bool IsAskedFor(MonitorRecord record) =>
        record is Notice notice ? notice.Kind == NoticeKind.Silent : kinds.HasFlag(record.Kinds);
}
