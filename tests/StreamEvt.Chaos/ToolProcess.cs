using System.Diagnostics;
using System.Text;

namespace StreamEvt.Chaos;

/// <summary>Waiting for another process to get somewhere.</summary>
internal static class Wait
{
    public static async Task UntilAsync(string what, Func<bool> holds)
    {
        for (var waited = Stopwatch.StartNew(); !holds(); await Task.Delay(50))
        {
            if (waited.Elapsed > TimeSpan.FromMinutes(3))
            {
                throw new TimeoutException($"Gave up waiting for {what}.");
            }
        }
    }
}

/// <summary>A real process, by default of the tool, which is killed on disposal if it still runs.</summary>
internal sealed class ToolProcess : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new(),
        error = new();

    public ToolProcess(IEnumerable<string> arguments, string program = "StreamEvt.Cli")
    {
        var (file, all) = program.StartsWith("StreamEvt", StringComparison.Ordinal)
            ? (
                Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                arguments.Prepend(Path.Combine(AppContext.BaseDirectory, $"{program}.dll"))
            )
            : (program, arguments);
        process = new()
        {
            StartInfo = new(file, all)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            },
        };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(error, line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public StreamWriter Input => process.StandardInput;

    public string Output => Text(output);

    public string Error => Text(error);

    public bool HasExited => process.HasExited;

    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
    }

    public async Task<int> ExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return process.ExitCode;
    }

    public async Task SucceedAsync()
    {
        if (await ExitAsync() is not 0 and var code)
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
