using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Globalization;

namespace StreamEvt.Cli;

/// <summary>
/// The <c>streamevt</c> command: it picks a subcommand, and turns every failure into a message and an exit code.
/// </summary>
internal static class Tool
{
    public const int Failed = 1;

    private const int BadUsage = 2;

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken stop)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

        // Without this a gzip file that is cut short would end in silence.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        var root = BuildCommands(terminal, stop);
        string[] words = arguments switch
        {
            [] => ["--help"],
            ["help", .. var command] => [.. command, "--help"],
            _ => arguments,
        };
        var result = root.Parse(words, new() { ResponseFileTokenReplacer = null });
        try
        {
            RefuseFaults(result, words[0]);
            var code = await InvokeAsync(result, terminal);
            return arguments.Length == 0 ? BadUsage : code;
        }
        catch (UsageException error)
        {
            terminal.Fail(error.Message);
            var command = result.CommandResult.Command;
            terminal.Note(command == root ? "See 'streamevt --help'." : $"See 'streamevt {command.Name} --help'.");
            return BadUsage;
        }
        catch (IOException error) when (Failures.IsBrokenPipe(error))
        {
            // The reader has had enough, as with `| head`. No state is saved past what it took.
            return 0;
        }
        catch (Exception error)
        {
            terminal.Fail(Failures.Describe(error));
            if (terminal.Variables.ContainsKey(Failures.DebugVariable))
            {
                Array.ForEach(error.ToString().Split(Environment.NewLine), terminal.Note);
            }

            return Failed;
        }
    }

    private static Command BuildCommands(Terminal terminal, CancellationToken stop)
    {
        var root = new Command(
            "streamevt",
            "Finds leaks, peaks and breaches of value at risk, at the alert rate you ask for."
        )
        {
            new HelpOption { Action = new Help() },
            new VersionOption(),
        };
        Subcommand[] subcommands =
        [
            new ReplayCommand(),
            new WatchCommand(),
            new BacktestCommand(),
            new FitCommand(),
            new InspectCommand(),
            new SimulateCommand(),
            new PublishCommand(),
        ];
        foreach (var subcommand in subcommands)
        {
            subcommand.SetAction((parsed, _) => subcommand.RunAsync(new(parsed), terminal, stop));
            root.Add(subcommand);
        }

        return root;
    }

    private static void RefuseFaults(ParseResult result, string firstWord)
    {
        var command = result.CommandResult.Command;
        if (command is not Subcommand && firstWord is not ['-', ..])
        {
            var hint = Path.Exists(firstWord)
                ? $" To find the episodes of that file, run: streamevt replay {firstWord}"
                : Suggestions.For(firstWord, command.Subcommands.Select(known => known.Name));
            throw new UsageException($"There is no command '{firstWord}'.{hint}");
        }

        if (result.Action is not Help && Flags.FindUnknown(result) is { } unknown)
        {
            var hint = Suggestions.ForFlag(unknown.Split('=')[0], command, result.RootCommandResult.Command);
            throw new UsageException($"There is no flag '{unknown}'.{hint}");
        }

        if (result.Errors is [.., { SymbolResult: ArgumentResult { Tokens: [], Parent: CommandResult } absent }])
        {
            throw new UsageException($"{command.Name} needs a <{absent.Argument.Name}>. {absent.Argument.Description}");
        }

        if (result.Errors.Count > 0)
        {
            throw new UsageException(result.Errors[^1].Message);
        }
    }

    private static async Task<int> InvokeAsync(ParseResult result, Terminal terminal)
    {
        // The tool words failures and handles signals itself.
        await using var help = Terminal.TextOver(terminal.Output);
        var configuration = new InvocationConfiguration
        {
            Output = help,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        return await result.InvokeAsync(configuration, CancellationToken.None);
    }
}
