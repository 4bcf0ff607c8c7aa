using StreamEvt.Kafka;

namespace StreamEvt;

/// <summary>The settings that name a Kafka cluster and its topics.</summary>
internal static class KafkaSettings
{
    public const string VariablePrefix = RunSettings.VariablePrefix + "KAFKA_";

    public static readonly string[] OnlyOfKafka =
    [
        "kafka-option",
        "group",
        "estimates-topic",
        "state-topic",
        "dead-letter-topic",
        "stop-at-end",
        "skip-lost-input",
    ];

    public static string KafkaTopic(this RunSettings settings) =>
        settings.All("topic") is [var only]
            ? only
            : throw new FormatException($"Name the one topic of readings with {settings.Label("topic")}.");

    /// <summary>A setting overrules the environment, and a later one an earlier.</summary>
    public static KafkaConnection KafkaConnection(this RunSettings settings)
    {
        var client = settings
            .Variables.Where(variable => variable.Key.StartsWith(VariablePrefix, StringComparison.Ordinal))
            .ToDictionary(variable => SettingName(variable.Key), variable => variable.Value);
        foreach (var option in settings.All("kafka-option"))
        {
            if (option.Split('=', 2) is not [{ Length: > 0 } name, var value])
            {
                throw new FormatException($"{settings.Label("kafka-option")}: each one is NAME=VALUE.");
            }

            client[name.Trim()] = settings.Expand(value);
        }

        var servers = settings.Text("kafka")
            ?? throw new FormatException($"Name the cluster with {settings.Label("kafka")} HOST:PORT.");
        return new(servers) { Settings = client };
    }

    public static KafkaMonitorOptions KafkaOptions(this RunSettings settings)
    {
        var options = new KafkaMonitorOptions(settings.KafkaTopic());

        // The group comes first, since the default state topic is named after it.
        options = options with { Group = settings.Text("group") ?? options.Group };
        return options with
        {
            AlertsTopic = settings.Text("alerts-topic") ?? options.AlertsTopic,
            EstimatesTopic = settings.Text("estimates-topic"),
            StateTopic = settings.Text("state-topic") ?? options.StateTopic,
            DeadLetterTopic = settings.Text("dead-letter-topic") ?? options.DeadLetterTopic,
            CheckpointEvery = settings.Duration("checkpoint") ?? options.CheckpointEvery,
            StopAtEnd = settings.IsOn("stop-at-end"),
            SkipLostInput = settings.IsOn("skip-lost-input"),
        };
    }

    private static string SettingName(string variable) =>
        variable[VariablePrefix.Length..].ToLowerInvariant().Replace('_', '.');
}
