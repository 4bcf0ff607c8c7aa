using System.Diagnostics;
using System.Text;

namespace StreamEvt.Chaos;

/// <summary>A real process, by default of the tool, which is killed on disposal if it still runs.</summary>
internal sealed class ToolProcess : IDisposable
{
    /// <summary>The environment variable that names an executable to run in place of the built tool.</summary>
    public const string ToolVariable = "STREAMEVT_TOOL";

    private const string Tool = "StreamEvt.Cli";

    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();

    public ToolProcess(IEnumerable<string> arguments, string program = Tool)
    {
        var start = StartInfo(program == Tool ? Installed ?? Tool : program, arguments);
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        process = new() { StartInfo = start };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(error, line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static string? Installed => Environment.GetEnvironmentVariable(ToolVariable);

    public StreamWriter Input => process.StandardInput;

    public string Output => Text(output);

    public string Error => Text(error);

    public bool HasExited => process.HasExited;

    /// <summary>Sends signals in quick succession.</summary>
    public void Signal(params string[] names)
    {
        var commands = names.Select(name => $"kill -{name} {process.Id}");
        using var kill = Process.Start("sh", ["-c", string.Join(';', commands)]);
        kill.WaitForExit();
    }

    public async Task<int> ExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return process.ExitCode;
    }

    public async Task SucceedAsync()
    {
        var code = await ExitAsync();
        if (code != 0)
        {
            throw new InvalidOperationException($"The process ended with {code}: {Error}");
        }
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    /// <summary>This solution's programs lie beside this one, and run under the same host.</summary>
    private static ProcessStartInfo StartInfo(string program, IEnumerable<string> arguments)
    {
        if (!program.StartsWith("StreamEvt", StringComparison.Ordinal))
        {
            return new(program, arguments);
        }

        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        return new(host, arguments.Prepend(Path.Combine(AppContext.BaseDirectory, $"{program}.dll")));
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
