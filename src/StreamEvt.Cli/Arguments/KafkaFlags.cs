using StreamEvt.Kafka;

namespace StreamEvt.Cli;

/// <summary>The flags that name a Kafka cluster and its topics.</summary>
internal static class KafkaFlags
{
    public static void AddConnection(Subcommand command)
    {
        command.AddFlag("kafka", "host:port", "The cluster's bootstrap servers.");
        command.AddRepeatedFlag(
            "topic",
            "name",
            "The topic of readings. With watch --mqtt it is a filter such as sensors/#, and may be repeated."
        );
        command.AddRepeatedFlag(
            "kafka-option",
            "name=value",
            "Any librdkafka setting. Give secrets in the environment: "
                + $"{KafkaSettings.VariablePrefix}SASL_PASSWORD sets sasl.password."
        );
    }

    public static void AddWatching(Subcommand command)
    {
        command.AddFlag("group", "name", "Processes of one group share the partitions. Default: streamevt.");
        command.AddFlag(
            "alerts-topic",
            "name",
            "Where alerts go, and episodes if --emit asks. Default: TOPIC-alerts on Kafka, and nowhere on MQTT."
        );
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

    public static KafkaConnection Connection(Flags flags, Terminal terminal) =>
        new(flags.Read(terminal, settings => settings.KafkaConnection())) { Warn = terminal.Warn };
}
