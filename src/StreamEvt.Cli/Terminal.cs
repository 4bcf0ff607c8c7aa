using System.Text;

namespace StreamEvt.Cli;

/// <summary>The standard streams. Data goes to the output, and everything else to the error stream.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter error)
{
    private readonly Lock gate = new();

    public Stream Input => input;

    public Stream Output => output;

    public static Terminal OfProcess() => new(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.Error);

    public static StreamWriter TextOver(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };

    public void Note(string message)
    {
        lock (gate) error.WriteLine(Show.Text(message));
    }

    public void Warn(string message) => Note($"warning: {message}");

    public void Fail(string message) => Note($"error: {message}");
}
