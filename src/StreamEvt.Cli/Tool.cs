using System.CommandLine.Help;
using System.Globalization;

namespace StreamEvt.Cli;

/// <summary>The <c>streamevt</c> command: it picks a subcommand, and turns every failure into a message and an exit code.</summary>
internal static class Tool
{
    private const int Failed = 1;
    private const int BadUsage = 2;
    private const int BrokenPipe = 32;

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken stop)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

        // Without this a gzip file that is cut short would end in silence.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        var root = new Command(
            "streamevt",
            "Extreme levels and alerts that keep their rate.\n\nExample: streamevt replay examples/data/simulated_methane.csv"
        )
        {
            new HelpOption(),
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

        var result = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new() { ResponseFileTokenReplacer = null }
        );
        try
        {
            if (result.Errors.Count > 0)
            {
                throw new UsageException(result.Errors[^1].Message);
            }

            await using var help = Terminal.TextOver(terminal.Output);
            var code = await result.InvokeAsync(
                new()
                {
                    Output = help,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                },
                CancellationToken.None
            );
            return arguments.Length == 0 ? BadUsage : code;
        }
        catch (UsageException error)
        {
            terminal.Fail(error.Message);
            terminal.Note(
                result.CommandResult.Command == root
                    ? "See 'streamevt --help'."
                    : $"See 'streamevt {result.CommandResult.Command.Name} --help'."
            );
            return BadUsage;
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            // The reader has had enough, as with `| head`. No state is saved past what it took.
            return 0;
        }
        catch (Exception error)
        {
            terminal.Fail(error.Message);
            return Failed;
        }
    }
}

/// <summary>The arguments cannot be used as they are.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>The run could not give its result.</summary>
internal sealed class RunException(string message) : Exception(message);
