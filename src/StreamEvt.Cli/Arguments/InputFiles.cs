using StreamEvt.Reactive;

namespace StreamEvt.Cli;

/// <summary>The files that a command reads, opened as its flags say.</summary>
internal sealed class InputFiles : IDisposable
{
    private readonly List<ReadingFile> files = [];
    private readonly Terminal terminal;
    private readonly double? speed;

    public InputFiles(Flags flags, Terminal terminal)
    {
        this.terminal = terminal;
        speed = flags.Get("speed", text => MonitorSettings.ParseNumber(text.TrimEnd('x')) is > 0 and var times ? times : throw new FormatException("it must be positive."));
        var options = ReadOptions(flags);
        foreach (var path in flags.Operands)
        {
            var own = flags.Has("key-by-file") ? options with { KeyPrefix = $"{Path.GetFileNameWithoutExtension(path)}/" } : options;
            files.Add(path == "-" ? ReadingFile.Open(terminal.Input, "standard input", own, terminal.Warn) : ReadingFile.Open(path, own, terminal.Warn));
        }
    }

    public IReadOnlyList<ReadingFile> Files => files;

    public string Name => string.Join(", ", files.Select(file => file.Name));

    public static void AddFlags(Subcommand command)
    {
        command.AddFlag("time", "column,column", "The column or columns of the time, by name or by number from 1.");
        command.AddRepeatedFlag("value", "column", "The column of the values. Repeat it for one series a column.");
        command.AddFlag("key", "column", "The column that names each row's series.");
        command.AddFlag("censored", "column", "The column that marks right-censored values with 1 or true.");
    }

    public static void AddFilesAndFlags(Subcommand command)
    {
        command.AddOperands("file", "Data files, merged by time; - is standard input.", ArgumentArity.OneOrMore);
        AddFlags(command);
        command.AddSwitch("key-by-file", "Keeps the series of each file apart, by putting its name before their keys.");
    }

    public static void AddSpeedFlag(Subcommand command) => command.AddFlag("speed", "3600", "Plays this many times faster than real time. Default: no waiting.");

    public static ReadOptions ReadOptions(Flags flags) => new()
    {
        Time = flags.Text("time") is { } time ? MonitorSettings.List(time) : [],
        Values = flags.All("value"),
        Key = flags.Text("key"),
        Censored = flags.Text("censored"),
        MayGrow = flags.Has("state"),
    };

    public void RequireTimes(bool needed)
    {
        if (needed && files.Find(file => !file.HasTimes) is { } untimed)
        {
            throw new RunException($"{untimed.Name}: the readings have no times, and a setting is a duration. Give counts, or name the time column with --time.");
        }
    }

    public IEnumerable<ReadOnlyMemory<Reading>> Batches() => TimeMerge.Merge(files, terminal.Warn);

    public IAsyncEnumerable<ReadOnlyMemory<Reading>> PacedBatches() => speed is { } times ? Batches().ToAsyncEnumerable().Pace(times) : Batches().ToAsyncEnumerable();

    public void Dispose() => files.ForEach(file => file.Dispose());
}
