using System.Runtime.InteropServices;
using StreamEvt.Kafka;

namespace StreamEvt.Cli;

internal sealed class PublishCommand : Subcommand
{
    public PublishCommand()
        : base(
            "publish",
            "Replays files into a Kafka topic, as JSON readings keyed by series.",
            "ch4.csv --kafka localhost:9092 --topic readings --speed 3600"
        )
    {
        InputFiles.AddFilesAndFlags(this);
        KafkaFlags.AddConnection(this);
        InputFiles.AddSpeedFlag(this);
    }

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var connection = KafkaFlags.Connection(flags, terminal);
        var topic = KafkaFlags.Topic(flags);
        using var input = new InputFiles(flags, terminal);
        var readings = input.PacedBatches().SelectMany(MemoryMarshal.ToEnumerable);
        var count = await connection.WriteAsync(topic, readings, stop);
        terminal.Note($"Published {Show.Count(count, "reading")} to {topic}.");
    }
}
