namespace StreamEvt.Cli;

internal sealed class ReplayCommand : Subcommand
{
    public ReplayCommand()
        : base(
            "replay",
            "Plays files as a stream, and writes its episodes and how well the rate was kept.",
            "ch4.csv --return-period 30d,1y"
        )
    {
        InputFiles.AddFilesAndFlags(this);
        InputFiles.AddSpeedFlag(this);
        MonitorRun.AddFlags(this);
    }

    public override string CommonFlags => "value preset risk return-period tail site portfolio report output";

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var monitors = new MonitorFlags(flags);
        var written = RecordOutput.KindsWritten(flags, monitors.General.Emit);
        var startMonitors = monitors.Starter(
            written | MonitorRun.Needs(flags),
            thinned: MonitorRun.MayThin(flags, written)
        );
        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(monitors.General.NeedsTimes);
        using var progress = new ProgressBar(terminal);

        // Only a file has a length, and so a known progress.
        var isPipe = flags.Operands.Contains("-") || input.Progress is null;
        var feed = new Feed(input.PacedBatches(), isPipe)
        {
            HasTimes = input.Files.Any(file => file.HasTimes),
            IsHistory = true,
        };
        var watched = startMonitors();
        using var engine = new FileEngine(flags, terminal, watched, feed)
        {
            Progress = count => progress.Report(flags.Has("speed") ? null : input.Progress, count),
        };
        string[] names = [.. input.Files.Select(file => file.Name)];
        ValueUnit UnitOf(string key) => monitors.UnitOf(key, input.Files);
        using var run = new MonitorRun(flags, terminal, engine, monitors, names, isFeed: false, UnitOf);
        await run.RunAsync(stop);

        // With state, the prices may come in a later file.
        if (!flags.Has("state") && !flags.Has("expire") && !stop.IsCancellationRequested)
        {
            PortfolioFlags.RequirePrices(flags, input.Name, key => watched.Find(key) is not null);
        }
    }
}
