using System.Runtime.InteropServices;
using StreamEvt.Kafka;

namespace StreamEvt.Cli;

internal sealed class PublishCommand : Subcommand
{
    public PublishCommand()
        : base(
            "publish",
            "Replays files into a Kafka topic, as JSON readings keyed by series or by site.",
            "ch4.csv --kafka localhost:9092 --topic readings"
        )
    {
        InputFiles.AddFilesAndFlags(this);
        KafkaFlags.AddConnection(this);
        AddFlag("site", "name", "Keys all messages by this name, so that the series meet in one partition.");
        AddFlag(
            PortfolioFlags.Name,
            "file",
            "Reads the series of these positions, and keys all messages by the portfolio's name."
        );
        InputFiles.AddSpeedFlag(this);
    }

    public override string CommonFlags => "kafka topic speed value site portfolio";

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var connection = KafkaFlags.Connection(flags, terminal);
        var topic = flags.Read(terminal, settings => settings.KafkaTopic());
        var site = flags.Text("site") ?? (flags.Portfolios is [var portfolio] ? portfolio.Name : null);
        if (site is "")
        {
            throw new UsageException("--site: the name is empty.");
        }

        var options = new KafkaSinkOptions { Covariates = CovariateFlags.Read(flags), SiteOf = _ => site };
        using var input = new InputFiles(flags, terminal);
        var readings = input.PacedBatches().SelectMany(MemoryMarshal.ToEnumerable);
        var count = await connection.WriteAsync(topic, readings, options, stop);
        terminal.Note($"Published {Show.Count(count, "reading")} to {topic}.");
    }
}
