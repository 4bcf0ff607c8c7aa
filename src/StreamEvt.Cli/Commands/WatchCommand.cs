using System.Globalization;
using System.Runtime.CompilerServices;

namespace StreamEvt.Cli;

internal sealed class WatchCommand : Subcommand
{
    private const string StandardInput = "standard input";

    private static readonly string[] Sources = ["kafka", "mqtt", "follow"];

    private static readonly string[] OnlyOfFiles =
    [
        "keep",
        "sheet",
        "time-zone",
        "date-order",
        "decimal",
        "separator",
        "encoding",
        "strict",
    ];

    public WatchCommand()
        : base(
            "watch",
            "Monitors a live feed: a Kafka topic, MQTT topics, a growing file, or else standard input.",
            "--kafka localhost:9092 --topic readings --serve 9464"
        )
    {
        AddOperands("-", "Standard input, which is also the default.", ArgumentArity.ZeroOrOne);
        AddFlag("follow", "file", "Reads a file as it grows, through rotations.");
        KafkaFlags.AddConnection(this);
        KafkaFlags.AddWatching(this);
        MqttFlags.Add(this);
        InputFiles.AddFlags(this);
        MonitorRun.AddFlags(this);
    }

    public override string CommonFlags => "kafka mqtt topic follow preset risk return-period state serve webhook";

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        RequireOneSource(flags);
        RefuseFileFlags(flags, terminal);
        var monitors = new MonitorFlags(flags);
        var kinds = RecordOutput.KindsWritten(flags, monitors.General.Emit) | MonitorRun.Needs(flags);
        ReadingFile? current = null;
        ValueUnit UnitOf(string key) => monitors.UnitOf(key, current is null ? [] : [current]);
        using Engine engine =
            flags.Has("kafka") ? OnKafka(flags, terminal, monitors, kinds)
            : flags.Has("mqtt") ? OnMqtt(flags, terminal, monitors.Starter(kinds))
            : OnLines(flags, terminal, monitors.Starter(kinds), opened: file => current = file);
        var source = flags.Text("topic") ?? flags.Text("follow") ?? StandardInput;
        using var run = new MonitorRun(flags, terminal, engine, monitors, [source], isFeed: true, UnitOf);
        await run.RunAsync(stop);
    }

    private static void RequireOneSource(Flags flags)
    {
        if (flags.Operands is [not "-" and var file])
        {
            throw new UsageException($"To read {file} as it grows, give --follow {file}; to read it once, use replay.");
        }

        if (Sources.Where(flags.Has).ToArray() is [var one, var other, ..])
        {
            throw new UsageException($"Give --{one} or --{other}, not both.");
        }

        var hasBroker = flags.Has("kafka") || flags.Has("mqtt");
        RefuseUnless(flags.Has("kafka"), flags, KafkaSettings.OnlyOfKafka, "--kafka");
        RefuseUnless(flags.Has("mqtt"), flags, MqttSettings.OnlyOfMqtt, "--mqtt");
        RefuseUnless(hasBroker, flags, ["topic", "alerts-topic"], "--kafka or --mqtt");
        if (hasBroker && (flags.Has("from") || flags.Has("to")))
        {
            throw new UsageException("--from and --to choose a span of a file, and do not apply to --kafka or --mqtt.");
        }
    }

    /// <summary>Commands for Kafka may already have such a flag, so they only get a warning.</summary>
    private static void RefuseFileFlags(Flags flags, Terminal terminal)
    {
        foreach (var name in OnlyOfFiles.Where(flags.IsTyped))
        {
            var message = $"--{name} is for files, and has no effect on a broker's messages.";
            if (flags.Has("mqtt"))
            {
                throw new UsageException(message);
            }

            if (flags.Has("kafka"))
            {
                terminal.Warn(message);
            }
        }
    }

    private static void RefuseUnless(bool hasSource, Flags flags, string[] names, string source)
    {
        if (!hasSource && Array.Find(names, flags.IsTyped) is { } stray)
        {
            throw new UsageException($"--{stray} needs {source}.");
        }
    }

    private static ReadingFields Fields(Flags flags, Terminal terminal) =>
        flags.Read(terminal, settings => settings.Fields(CovariateFlags.Read(flags)));

    /// <summary>What the flags do to a broker's readings: markers become missing values, and keys keep their own covariates.</summary>
    private static Func<Reading, Reading>? Preparation(Flags flags)
    {
        var subsets = CovariateSubsets.From(flags);
        var markers = flags.All("missing").Select(NumberOrNaN).Where(double.IsFinite).ToHashSet();
        Reading Prepare(Reading reading)
        {
            var marked = markers.Contains(reading.Value) ? reading with { Value = double.NaN } : reading;
            return subsets?.Narrow(marked) ?? marked;
        }

        return subsets is null && markers.Count == 0 ? null : Prepare;
    }

    private static double NumberOrNaN(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    private static MqttEngine OnMqtt(Flags flags, Terminal terminal, Func<MonitorSet> startMonitors)
    {
        var connection = MqttFlags.Connection(flags, terminal);
        var subscription = flags.Read(terminal, settings => settings.MqttSubscription()) with
        {
            ExceptTopic = flags.Text("alerts-topic"),
        };
        var options = flags.Read(terminal, settings => settings.Engine());
        var preparation = Preparation(flags);
        return new(
            connection,
            subscription,
            Fields(flags, terminal),
            startMonitors(),
            options,
            new TerminalLog(terminal)
        )
        {
            Prepare = preparation,
        };
    }

    private static KafkaEngine OnKafka(Flags flags, Terminal terminal, MonitorFlags monitors, Emit kinds)
    {
        var connection = KafkaFlags.Connection(flags, terminal);
        var options = flags.Read(terminal, settings => settings.KafkaOptions()) with
        {
            Fields = Fields(flags, terminal),
            Prepare = Preparation(flags),
            AlertsTopicKinds = monitors.General.Emit | Emit.Alerts,
            EstimatesTopicKinds = monitors.General.Emit | Emit.Estimates,
        };
        var seeds = flags.Text("state") is { } folder ? StateDirectory.ReadSnapshots(folder) : null;
        var kindsForTopics = options.EstimatesTopic is null ? Emit.Alerts : Emit.Alerts | Emit.Estimates;
        var startMonitors = monitors.Starter(
            kinds | kindsForTopics,
            seeds is null ? null : key => seeds.GetValueOrDefault(key)
        );
        return new(new(connection, options, startMonitors));
    }

    private static FileEngine OnLines(
        Flags flags,
        Terminal terminal,
        Func<MonitorSet> startMonitors,
        Action<ReadingFile> opened
    )
    {
        var options = InputFiles.ReadOptions(flags) with { IsLive = true, MayGrow = false };
        var subsets = CovariateSubsets.From(flags);
        var path = flags.Text("follow");
        async IAsyncEnumerable<ReadOnlyMemory<Reading>> ReadAsync(
            [EnumeratorCancellation] CancellationToken stop = default
        )
        {
            var files = path is null
                ? OpenStandardInput(terminal, options)
                : FileFollower.FollowFiles(path, options, terminal.Warn, stop);
            foreach (var file in files)
            {
                opened(file);
                var batches = file.ReadBatches();
                foreach (var batch in subsets?.Narrow(batches) ?? batches)
                {
                    yield return batch;
                }

                yield return ReadOnlyMemory<Reading>.Empty;
            }
        }

        return new(flags, terminal, startMonitors(), new(ReadAsync(), IsPipe: path is null) { Followed = path });
    }

    private static IEnumerable<ReadingFile> OpenStandardInput(Terminal terminal, ReadOptions options)
    {
        using var input = ReadingFile.OpenUnlessEmpty(terminal.Input, StandardInput, options, terminal.Warn);
        if (input is null)
        {
            yield break;
        }

        yield return input;
        SpanFlags.NoteLeftOut(input, terminal);
    }
}
