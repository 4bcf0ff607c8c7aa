namespace StreamEvt.Cli;

internal sealed class InspectCommand : Subcommand
{
    public InspectCommand()
        : base("inspect", "Says how a file is read, and what is in it.", "ICOS_ATC_L2_HTM.CO2 --keep Flag=O")
    {
        InputFiles.AddFilesAndFlags(this);
        Destination.AddFlags(this, "text", "json");
    }

    public override string CommonFlags => "value time key keep";

    public override Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var format = OutputFormat.Of(flags, "text", "json");
        using var input = new InputFiles(flags, terminal, announces: false);
        var inspections = input.Files.Select(file => new FileInspection(file)).ToList();
        input.NoteLeftOut();
        using var output = new Destination(flags, terminal);
        foreach (var inspection in inspections)
        {
            if (format == "json")
            {
                output.WriteJson(inspection.WriteJson);
            }
            else
            {
                inspection.WriteText(output.Text, suggestsKeep: flags.All("keep").Length == 0);
            }
        }

        return Task.CompletedTask;
    }
}
