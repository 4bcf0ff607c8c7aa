using System.Text;
using Microsoft.Win32.SafeHandles;

namespace StreamEvt.Cli;

/// <summary>The standard streams. Data goes to the output, and everything else to the error stream.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter error)
{
    private readonly Lock gate = new();

    public Stream Input => input;

    public Stream Output => output;

    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether the command in hand ends in good order when it is asked to stop.</summary>
    public bool StopsGently { get; set; }

    public static Terminal OfProcess() => new(Console.OpenStandardInput(), OpenOutput(), Console.Error)
    {
        Variables = Environment.GetEnvironmentVariables().Keys.OfType<string>().ToDictionary(name => name, name => Environment.GetEnvironmentVariable(name) ?? ""),
    };

    public static StreamWriter TextOver(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    public void Note(string message)
    {
        lock (gate) error.WriteLine(Show.Text(message));
    }

    public void Warn(string message) => Note($"warning: {message}");

    public void Fail(string message) => Note($"error: {message}");

    /// <summary>The console's own stream hides a closed pipe, and the run would go on writing records to nobody.</summary>
    private static Stream OpenOutput() =>
        !OperatingSystem.IsWindows() && Console.IsOutputRedirected && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();
}
