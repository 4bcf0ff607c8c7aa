using StreamEvt.Kafka;

namespace StreamEvt.Cli;

/// <summary>The flags that name a Kafka cluster and its topics.</summary>
internal static class KafkaFlags
{
    public static readonly string[] OfWatching =
    [
        "topic",
        "kafka-option",
        "group",
        "alerts-topic",
        "estimates-topic",
        "state-topic",
        "dead-letter-topic",
        "stop-at-end",
        "skip-lost-input",
    ];

    private const string VariablePrefix = "STREAMEVT_KAFKA_";

    public static void AddConnection(Subcommand command)
    {
        command.AddFlag("kafka", "host:port", "The cluster's bootstrap servers.");
        command.AddFlag("topic", "name", "The topic of readings.");
        command.AddRepeatedFlag(
            "kafka-option",
            "name=value",
            "Any librdkafka setting. Give secrets in the environment: "
                + $"{VariablePrefix}SASL_PASSWORD sets sasl.password."
        );
    }

    public static void AddWatching(Subcommand command)
    {
        command.AddFlag("group", "name", "Processes of one group share the partitions. Default: streamevt.");
        command.AddFlag("alerts-topic", "name", "Where alerts go, and episodes if --emit asks. Default: TOPIC-alerts.");
        command.AddFlag(
            "estimates-topic",
            "name",
            "Where estimates go, and the other records that --emit asks for. Default: nowhere."
        );
        command.AddFlag("state-topic", "name", "A compacted topic. Default: TOPIC-GROUP-state.");
        command.AddFlag(
            "dead-letter-topic",
            "name",
            "Where messages that cannot be read go. Default: TOPIC-dead-letters."
        );
        command.AddSwitch("stop-at-end", "Stops when all that the topic held at the start is done.");
        command.AddSwitch("skip-lost-input", "Goes on when messages were deleted before they were read.");
    }

    public static string Topic(Flags flags) =>
        flags.Text("topic") ?? throw new UsageException("Name the topic of readings with --topic.");

    public static KafkaConnection Connection(Flags flags, Terminal terminal)
    {
        var settings = ClientSettings(flags, terminal);
        var servers = flags.Text("kafka") ?? throw new UsageException("Name the cluster with --kafka HOST:PORT.");
        return new(servers) { Settings = settings, Warn = terminal.Warn };
    }

    public static KafkaMonitorOptions Options(Flags flags)
    {
        if (flags.Has("from") || flags.Has("to"))
        {
            throw new UsageException("--from and --to choose a span of a file, and do not apply to --kafka.");
        }

        var options = new KafkaMonitorOptions(Topic(flags));

        // The group comes first, since the default state topic is named after it.
        options = options with { Group = flags.Text("group") ?? options.Group };
        return options with
        {
            AlertsTopic = flags.Text("alerts-topic") ?? options.AlertsTopic,
            EstimatesTopic = flags.Text("estimates-topic"),
            StateTopic = flags.Text("state-topic") ?? options.StateTopic,
            DeadLetterTopic = flags.Text("dead-letter-topic") ?? options.DeadLetterTopic,
            Fields = Fields(flags),
            Prepare = CovariateSubsets.From(flags) is { } subsets ? subsets.Narrow : null,
            CheckpointEvery = flags.Duration("checkpoint") ?? options.CheckpointEvery,
            StopAtEnd = flags.Has("stop-at-end"),
            SkipLostInput = flags.Has("skip-lost-input"),
        };
    }

    private static ReadingFields Fields(Flags flags)
    {
        var usual = new ReadingFields();
        var values = flags.All("value") is [_, ..] given ? given : [usual.Value];
        var covariates = CovariateFlags.Read(flags);
        var names = covariates.Select(covariate => covariate.Name);
        if (values.Intersect(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } both)
        {
            throw new UsageException($"'{both}' is named both for values and as a covariate.");
        }

        return new()
        {
            Key = flags.Text("key") ?? usual.Key,
            Time = flags.Text("time") ?? usual.Time,
            Censored = flags.Text("censored") ?? usual.Censored,
            Values = values,
            Covariates = covariates,
        };
    }

    /// <summary>From the environment, then the config file, then the command line: the later overrules.</summary>
    private static Dictionary<string, string> ClientSettings(Flags flags, Terminal terminal)
    {
        var settings = terminal
            .Variables.Where(variable => variable.Key.StartsWith(VariablePrefix, StringComparison.Ordinal))
            .ToDictionary(variable => SettingName(variable.Key), variable => variable.Value);
        foreach (var option in flags.FromFile("kafka-option").Concat(flags.All("kafka-option")))
        {
            if (option.Split('=', 2) is not [{ Length: > 0 } name, var value])
            {
                throw new UsageException("--kafka-option: each one is NAME=VALUE.");
            }

            settings[name.Trim()] = Secrets.Expand(value, terminal);
        }

        return settings;
    }

    private static string SettingName(string variable) =>
        variable[VariablePrefix.Length..].ToLowerInvariant().Replace('_', '.');
}
