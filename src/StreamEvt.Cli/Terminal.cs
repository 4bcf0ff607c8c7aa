using System.Text;
using Microsoft.Win32.SafeHandles;

namespace StreamEvt.Cli;

/// <summary>The standard streams. Data goes to the output, and everything else to the error stream.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter error)
{
    private const int OutputDescriptor = 1;
    private const int BufferLength = 1 << 16;
    private const string ClearLine = "\r\e[K";

    private readonly Lock gate = new();
    private bool hasStatus;

    public Stream Input => input;

    public Stream Output => output;

    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether a person is watching the error stream, and has not asked for plain text.</summary>
    public bool ShowsProgress { get; init; }

    /// <summary>The same of the output.</summary>
    public bool ShowsColour { get; init; }

    /// <summary>Whether the command in hand ends in good order when it is asked to stop.</summary>
    public bool StopsGently { get; set; }

    /// <summary>How long a run that is ending waits for a sink that takes nothing.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(10);

    private static bool IsPlain =>
        Environment.GetEnvironmentVariable("NO_COLOR") is { Length: > 0 }
        || Environment.GetEnvironmentVariable("TERM") == "dumb";

    public static Terminal OfProcess() =>
        new(Console.OpenStandardInput(), OpenOutput(), Console.Error)
        {
            ShowsProgress = !IsPlain && !Console.IsErrorRedirected,
            ShowsColour = !IsPlain && !Console.IsOutputRedirected,
            Variables = Environment
                .GetEnvironmentVariables()
                .Keys.OfType<string>()
                .ToDictionary(name => name, name => Environment.GetEnvironmentVariable(name) ?? ""),
        };

    public static StreamWriter TextOver(Stream stream) =>
        new(stream, new UTF8Encoding(false), BufferLength, leaveOpen: true) { NewLine = "\n" };

    public void Note(string message)
    {
        lock (gate)
        {
            ShowStatus("");
            error.WriteLine(Show.Text(message));
        }
    }

    /// <summary>Shows a line that the next one replaces. Empty text clears it.</summary>
    public void ShowStatus(string text)
    {
        lock (gate)
        {
            if (hasStatus || text.Length > 0)
            {
                error.Write(ClearLine + text);
            }

            hasStatus = text.Length > 0;
        }
    }

    /// <summary>Writes to the output, with the status line out of the way if the two share a screen.</summary>
    public void WithoutStatus(Action write)
    {
        if (!ShowsColour)
        {
            write();
            return;
        }

        lock (gate)
        {
            ShowStatus("");
            write();
        }
    }

    /// <summary>Waits for a message that is being written, and says whether the error stream took it in time.</summary>
    public bool TakesMessages()
    {
        if (!gate.TryEnter(Patience))
        {
            return false;
        }

        gate.Exit();
        return true;
    }

    public void Warn(string message) => Note($"warning: {message}");

    public void Fail(string message) => Note($"error: {message}");

    /// <summary>
    /// The console's own stream hides a closed pipe, and the run would go on writing records to nobody.
    /// </summary>
    private static Stream OpenOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
        {
            return Console.OpenStandardOutput();
        }

        var descriptor = new SafeFileHandle(OutputDescriptor, ownsHandle: false);
        var direct = new FileStream(descriptor, FileAccess.Write, bufferSize: 0);
        var isPipe = !direct.CanSeek;
        return isPipe ? direct : Console.OpenStandardOutput();
    }
}
