using StreamEvt.Reactive;

namespace StreamEvt.Cli;

internal sealed class ReplayCommand : Subcommand
{
    public ReplayCommand()
        : base("replay", "Plays files as a stream, and writes its episodes and how well the rate was kept.", "ch4.csv --return-period 30d,1y")
    {
        InputFiles.AddFilesAndFlags(this);
        MonitorFlags.Add(this);
        RecordOutput.AddFlags(this);
        InputFiles.AddSpeedFlag(this);
    }

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var options = MonitorFlags.Read(flags);
        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(options.NeedsTimes);
        using var output = new RecordOutput(flags, terminal, options.Emit, input.Name, live: flags.Has("speed"));
        await foreach (var step in new MonitorPipeline(new(options)).RunAsync(input.PacedBatches(), stop)) output.Write(step.Records);
    }
}
