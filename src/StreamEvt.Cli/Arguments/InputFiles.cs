using System.Text;
using StreamEvt.Reactive;

namespace StreamEvt.Cli;

/// <summary>The files that a command reads, opened as its flags say.</summary>
internal sealed class InputFiles : IDisposable
{
    private readonly List<ReadingFile> files = [];
    private readonly Terminal terminal;
    private readonly double? speed;
    private readonly CovariateSubsets? subsets;

    public InputFiles(Flags flags, Terminal terminal, bool announces = true)
    {
        this.terminal = terminal;
        speed = flags.Get("speed", ParseSpeed);
        subsets = CovariateSubsets.From(flags);
        var options = ReadOptions(flags);
        foreach (var path in flags.Operands)
        {
            var keyPrefix = flags.Has("key-by-file") ? $"{Path.GetFileNameWithoutExtension(path)}/" : "";
            var file = Open(path, options with { KeyPrefix = keyPrefix });
            files.Add(file);
            if (announces)
            {
                terminal.Note($"{file.Name}: {file.Choices}.");
            }
        }

        if (options.MergesSeries)
        {
            RefuseUntimedSeriesApart(flags.Has("key-by-file"));
        }
    }

    public IReadOnlyList<ReadingFile> Files => files;

    public double? Progress =>
        files.TrueForAll(file => file.Progress is not null) ? files.Average(file => file.Progress) : null;

    public string Name => string.Join(", ", files.Select(file => file.Name));

    public static void AddFlags(Subcommand command)
    {
        command.AddFlag(
            "time",
            "column,column",
            "The column or columns of the time, by name or by number from 1; none goes by position."
        );
        command.AddRepeatedFlag(
            "value",
            "column",
            "The column of the values. Give several, as in A,B, for one series a column, or give all."
        );
        command.AddFlag(
            "key",
            "column,column",
            "The column or columns that name each row's series; none finds no key."
        );
        CovariateFlags.Add(command);
        SpanFlags.Add(command);
        command.AddFlag("censored", "column", "The column that marks right-censored values with 1 or true.");
        command.AddRepeatedFlag(
            "missing",
            "value",
            "A number or word that marks a missing value; none turns the guessing of markers off."
        );
        command.AddRepeatedFlag("keep", "column=a,b", "Reads only the rows whose quality flag is one of these.");
        command.AddFlag("sheet", "name", "The sheet of a workbook, or the member of a zip file.");
        command.AddFlag(
            "time-zone",
            "Europe/Paris|+01:00",
            "The zone of times that name none. Default: the header's, or UTC."
        );
        command.AddFlag("date-order", SettingText.Forms<DateOrder>(), "For dates that could be read either way.");
        command.AddFlag("decimal", SettingText.Forms<DecimalMark>(), "For numbers that could be read either way.");
        command.AddFlag("separator", "character|tab|space", "The separator of cells, where it is not found.");
        command.AddFlag("encoding", "windows-1250", "For text in other encodings than UTF-8, UTF-16 and Windows-1252.");
        command.AddSwitch("strict", "Stops at the first bad row.");
    }

    public static void AddFilesAndFlags(Subcommand command)
    {
        command.AddOperands("file", "Data files, merged by time; - is standard input.", ArgumentArity.OneOrMore);
        AddFlags(command);
        command.AddSwitch("key-by-file", "Keeps the series of each file apart, by putting its name before their keys.");
    }

    public static void AddSpeedFlag(Subcommand command) =>
        command.AddFlag("speed", "3600", "Plays this many times faster than real time. Default: no waiting.");

    public static ReadOptions ReadOptions(Flags flags)
    {
        var (from, to) = SpanFlags.Read(flags);
        return new()
        {
            Covariates = CovariateFlags.Read(flags),
            From = from,
            To = to,
            Time = flags.Text("time") is { } time ? SettingText.List(time) : [],
            Values = flags.All("value"),
            Key = flags.Text("key"),
            Censored = flags.Text("censored"),
            Missing = flags.All("missing"),
            Keep = ParseKeep(flags.All("keep")),
            Sheet = flags.Text("sheet"),
            TimeZone = flags.Text("time-zone") is { } zone ? ParseTimeZone(zone) : null,
            DateOrder = flags.Get("date-order", ParseDateOrder),
            DecimalMark = flags.Get("decimal", ParseDecimalMark),
            Separator = flags.Get("separator", ParseSeparator),
            Encoding = flags.Text("encoding") is { } encoding ? ParseEncoding(encoding) : null,
            IsStrict = flags.Has("strict"),
            MergesSeries =
                flags.Has("site") || flags.Has(PortfolioFlags.Name) || flags.Configuration is { HasSites: true },
            WantedKeys = [.. flags.Portfolios.SelectMany(portfolio => portfolio.Positions.Keys)],
            MayGrow = flags.Has("state"),
        };
    }

    public void RequireTimes(bool needed)
    {
        if (needed && files.Find(file => !file.HasTimes) is { } untimed)
        {
            throw new RunException(
                $"{untimed.Name}: the readings have no times, and a setting is a duration. "
                    + "Give counts, or name the time column with --time."
            );
        }
    }

    public IEnumerable<ReadOnlyMemory<Reading>> Batches()
    {
        var batches = TimeMerge.Merge(files, terminal.Warn);
        foreach (var batch in subsets?.Narrow(batches) ?? batches)
        {
            yield return batch;
        }

        NoteLeftOut();
    }

    public void NoteLeftOut() => files.ForEach(file => SpanFlags.NoteLeftOut(file, terminal));

    public IAsyncEnumerable<ReadOnlyMemory<Reading>> PacedBatches() =>
        speed is { } times ? Batches().ToAsyncEnumerable().Pace(times) : Batches().ToAsyncEnumerable();

    public void Dispose() => files.ForEach(file => file.Dispose());

    private static double ParseSpeed(string text)
    {
        var times = SettingText.ParseNumber(text.TrimEnd('x'));
        return times > 0 ? times : throw new FormatException("it must be positive.");
    }

    private static Dictionary<string, IReadOnlyList<string>> ParseKeep(IEnumerable<string> rules)
    {
        var kept = new Dictionary<string, IReadOnlyList<string>>();
        foreach (var rule in rules)
        {
            if (rule.Split('=', 2) is not [var column, var cells])
            {
                throw new UsageException("--keep: give COLUMN=VALUE,VALUE.");
            }

            kept[column] = [.. kept.GetValueOrDefault(column, []), .. SettingText.List(cells)];
        }

        return kept;
    }

    private static TimeZoneInfo ParseTimeZone(string name) =>
        StreamEvt.Files.ReadOptions.FindTimeZone(name)
        ?? throw new UsageException($"--time-zone: '{name}' is not a zone such as Europe/Paris, UTC or +01:00.");

    private static Encoding ParseEncoding(string name) =>
        StreamEvt.Files.ReadOptions.FindEncoding(name)
        ?? throw new UsageException($"--encoding: '{name}' is not an encoding such as utf-8 or windows-1250.");

    private static DateOrder ParseDateOrder(string text) =>
        text switch
        {
            "day-first" => DateOrder.Dmy,
            "month-first" => DateOrder.Mdy,
            _ => Names.Parse<DateOrder>(text),
        };

    private static DecimalMark ParseDecimalMark(string text) =>
        text switch
        {
            "," => DecimalMark.Comma,
            "." => DecimalMark.Point,
            _ => Names.Parse<DecimalMark>(text),
        };

    private static char ParseSeparator(string text) =>
        text switch
        {
            "tab" or "\\t" => '\t',
            "space" => ' ',
            [var one] => one,
            _ => throw new FormatException("give one character, tab or space."),
        };

    /// <summary>Files without times are played one after another, so the members of a site would never meet.</summary>
    private void RefuseUntimedSeriesApart(bool isKeyedByFile)
    {
        bool HasOtherSeries(ReadingFile file) =>
            isKeyedByFile || !file.Layout.ValueColumns.SequenceEqual(files[0].Layout.ValueColumns);

        if (files.Skip(1).Any(HasOtherSeries) && files.Find(file => !file.HasTimes) is { } untimed)
        {
            Dispose();
            throw new RunException(
                $"{untimed.Name}: the readings have no times, and a site or a portfolio needs its series side by side. "
                    + "Name the time column with --time, or make the series columns of one file."
            );
        }
    }

    private ReadingFile Open(string path, ReadOptions options)
    {
        if (path == "-")
        {
            return ReadingFile.Open(terminal.Input, "standard input", options, terminal.Warn);
        }

        var isStrayWord = files.Count > 0 && !Path.Exists(path) && Path.GetFileNameWithoutExtension(path) == path;
        return isStrayWord
            ? throw new RunException($"{path}: there is no such file. Several values of one flag are joined by commas.")
            : ReadingFile.Open(path, options, terminal.Warn);
    }
}
