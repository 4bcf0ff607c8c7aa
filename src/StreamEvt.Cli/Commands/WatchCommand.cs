namespace StreamEvt.Cli;

internal sealed class WatchCommand : Subcommand
{
    public WatchCommand()
        : base(
            "watch",
            "Monitors a live feed: a Kafka topic, a growing file, or else standard input.",
            "--kafka localhost:9092 --topic readings --serve 9464"
        )
    {
        AddOperands("-", "Standard input, which is also the default.", ArgumentArity.ZeroOrOne);
        AddFlag("follow", "file", "Reads a file as it grows, through rotations.");
        KafkaFlags.AddConnection(this);
        KafkaFlags.AddWatching(this);
        InputFiles.AddFlags(this);
        MonitorRun.AddFlags(this);
    }

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        if (flags.Operands is [not "-" and var file])
        {
            throw new UsageException($"To read {file} as it grows, give --follow {file}; to read it once, use replay.");
        }

        if (flags.Has("kafka") && flags.Has("follow"))
        {
            throw new UsageException("Give --kafka or --follow, not both.");
        }

        if (!flags.Has("kafka") && KafkaFlags.OfWatching.FirstOrDefault(flags.IsTyped) is { } stray)
        {
            throw new UsageException($"--{stray} needs --kafka.");
        }

        var monitors = new MonitorFlags(flags);
        var kinds = monitors.General.Emit | MonitorRun.Needs(flags);
        using Engine engine = flags.Has("kafka")
            ? OnKafka(flags, terminal, monitors, kinds)
            : new FileEngine(flags, monitors.Starter(kinds)(), Lines(flags, terminal, stop).ToAsyncEnumerable(), stop);
        using var run = new MonitorRun(
            flags,
            terminal,
            engine,
            monitors,
            flags.Text("topic") ?? flags.Text("follow") ?? "standard input",
            live: true
        );
        await run.RunAsync(stop);
    }

    private static KafkaEngine OnKafka(Flags flags, Terminal terminal, MonitorFlags monitors, Emit kinds)
    {
        var (connection, options) = (
            KafkaFlags.Connection(flags, terminal),
            KafkaFlags.Options(flags) with
            {
                EstimatesTopicKinds = monitors.General.Emit | Emit.Estimates,
            }
        );
        var seeds = flags.Text("state") is { } folder ? StateDirectory.ReadSnapshots(folder) : null;
        kinds |= Emit.Alerts | (options.EstimatesTopic is null ? Emit.None : Emit.Estimates);
        return new(
            new(
                connection,
                options,
                monitors.Starter(kinds, seeds is null ? null : key => seeds.GetValueOrDefault(key))
            )
        );
    }

    private static IEnumerable<ReadOnlyMemory<Reading>> Lines(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var options = InputFiles.ReadOptions(flags) with { IsLive = true, MayGrow = false };
        IEnumerable<ReadOnlyMemory<Reading>> StandardInput()
        {
            using var input = ReadingFile.OpenUnlessEmpty(terminal.Input, "standard input", options, terminal.Warn);
            foreach (var batch in input?.ReadBatches() ?? [])
            {
                yield return batch;
            }
        }

        return flags.Text("follow") is { } path
            ? FileFollower.Follow(path, options, terminal.Warn, stop)
            : StandardInput();
    }
}
