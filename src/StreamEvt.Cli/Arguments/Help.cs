using System.CommandLine.Invocation;

namespace StreamEvt.Cli;

/// <summary>What <c>--help</c> prints: it fits the screen, and has a command's flags in groups, the common ones first.</summary>
internal sealed class Help : SynchronousCommandLineAction
{
    private const int NameWidth = 26;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var output = parseResult.InvocationConfiguration.Output;
        var command = parseResult.CommandResult.Command;
        Screen.Wrap(command.Description ?? "", Screen.Width).ForEach(output.WriteLine);
        if (command is Subcommand subcommand)
        {
            Describe(output, subcommand);
        }
        else
        {
            DescribeTool(output, command);
        }

        return 0;
    }

    private static void DescribeTool(TextWriter output, Command tool)
    {
        output.WriteLine("\nUsage: streamevt <command> [options]");
        output.WriteLine("Example: streamevt replay examples/data/simulated_methane.csv");
        List(output, "Commands", tool.Subcommands.Select(command => (command.Name, command.Description)), width: 14);
        List(
            output,
            "Options",
            [("-h, --help", "Shows this, or after a command its flags."), ("--version", "Shows the version.")],
            width: 14
        );
    }

    private static void Describe(TextWriter output, Subcommand command)
    {
        output.WriteLine(
            $"\nUsage: streamevt {command.Name} {string.Concat(command.Arguments.Select(Usage))}[options]"
        );
        output.WriteLine($"Example: streamevt {command.Name} {command.Example}");
        List(output, "Arguments", command.Arguments.Select(operand => (Form(operand), operand.Description)));
        foreach (var (title, flags) in FlagGroups.Of(command))
        {
            List(output, title, flags.Select(flag => (Form(flag), flag.Description)));
        }
    }

    private static string Form(Argument operand) => operand.Name == "-" ? "-" : $"<{operand.Name}>";

    private static string Form(Option flag) =>
        string.Join(", ", [.. flag.Aliases, flag.Name]) + (flag.HelpName is { } form ? $" <{form}>" : "");

    private static string Usage(Argument operand) =>
        operand.Arity switch
        {
            { MinimumNumberOfValues: 0, MaximumNumberOfValues: 1 } => $"[{Form(operand)}] ",
            { MaximumNumberOfValues: > 1 } => $"{Form(operand)}... ",
            _ => $"{Form(operand)} ",
        };

    /// <summary>A name that is too long for its column gets a line of its own.</summary>
    private static void List(
        TextWriter output,
        string title,
        IEnumerable<(string Name, string? Description)> entries,
        int width = NameWidth
    )
    {
        output.WriteLine($"\n{title}:");
        foreach (var (name, description) in entries)
        {
            var lead = $"  {name}  ";
            if (lead.Length > width)
            {
                output.WriteLine(lead.TrimEnd());
                lead = "";
            }

            foreach (var line in Screen.Wrap(description ?? "", Screen.Width - width))
            {
                output.WriteLine(lead.PadRight(width) + line);
                lead = "";
            }
        }
    }
}
