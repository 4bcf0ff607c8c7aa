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

    public RecordOutput(
        Flags flags,
        Terminal terminal,
        MonitorFlags monitors,
        string source,
        bool live,
        bool append,
        Func<string, ValueUnit>? unitOf
    )
    {
        var format = OutputFormat.Of(flags, Formats);
        this.terminal = terminal;
        this.source = source;
        kinds = KindsWritten(flags, monitors.General.Emit);
        destination = new(flags, terminal, append);
        writer = format switch
        {
            "jsonl" => new JsonLinesWriter(destination.Stream),
            "csv" => new CsvWriter(destination.Text, kinds, header: !destination.Continues),
            _ => new TextRecordWriter(
                destination.Text,
                monitors.For,
                unitOf ?? (_ => ValueUnit.None),
                live,
                colour: terminal.ShowsColour && !flags.Has("output")
            ),
        };
    }

    public string Name => destination.Name;

    public static void AddFlags(Subcommand command) => Destination.AddFlags(command, Formats);

    /// <summary>Text tells episodes by their alerts.</summary>
    public static Emit KindsWritten(Flags flags, Emit asked) =>
        asked.HasFlag(Emit.Episodes) && OutputFormat.Of(flags, Formats) == "text" ? asked | Emit.Alerts : asked;

    public static void Warn(Terminal terminal, string source, Notice notice)
    {
        var when = notice.Time is null ? "" : $" at {Show.When(notice.Time, 0)}";
        terminal.Warn($"{source}: {notice.Key}{when}: {notice.Message}");
    }

    /// <summary>Other sinks may need kinds of record that the output does not.</summary>
    public bool Wants(MonitorRecord record) => record is Notice || kinds.HasFlag(record.Kinds);

    public void Write(ReadOnlyMemory<MonitorRecord> records) =>
        terminal.WithoutStatus(() =>
        {
            foreach (var record in records.Span)
            {
                Write(record);
            }

            writer.Flush();
        });

    public void WarnOf(Notice notice) => Warn(terminal, source, notice);

    public void Settle() => destination.Settle();

    public void Dispose() => destination.Dispose();

    private void Write(MonitorRecord record)
    {
        if (record is Notice notice)
        {
            WarnOf(notice);
        }

        if (record is not Notice { Kind: not NoticeKind.Silent })
        {
            writer.Write(record);
        }
    }
}
