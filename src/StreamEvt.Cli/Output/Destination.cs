using System.Text.Json;
using Microsoft.Win32.SafeHandles;

namespace StreamEvt.Cli;

/// <summary>Where a command's data goes: standard output, or the file that <c>--output</c> names.</summary>
internal sealed class Destination : IDisposable
{
    private readonly FileStream? file;
    private readonly SafeFileHandle? handle;

    public Destination(Flags flags, Terminal terminal, bool append = false)
    {
        if (flags.Text("output") is { } path and not "-")
        {
            var mode = append ? FileMode.Append : FileMode.Create;
            file = new(Writable(flags, path), mode, FileAccess.Write, FileShare.Read);
            handle = file.CanSeek ? file.SafeFileHandle : null;
            Name = path;
        }

        Continues = file is { CanSeek: true, Length: > 0 };
        Stream = file ?? terminal.Output;
        Text = Terminal.TextOver(Stream);
        if (Continues && file is not null && !EndsWithLineEnd(file.Name))
        {
            Stream.Write("\n"u8);
        }
    }

    /// <summary>Whether the output already holds that of an earlier run.</summary>
    public bool Continues { get; }

    public string Name { get; } = "Standard output";

    public Stream Stream { get; }

    public StreamWriter Text { get; }

    public static void AddFlags(Subcommand command, params string[] formats)
    {
        command.AddFlag(
            "format",
            string.Join('|', formats),
            $"The form of the output. Default: by the ending of --output, or else {formats[0]}."
        );
        command.AddFlag("output", "file", "Writes to a file in place of standard output.", "-o");
    }

    /// <summary>Refuses a path that would overwrite an input, or whose folder does not exist.</summary>
    public static string Writable(Flags flags, string path)
    {
        if (path.Length == 0)
        {
            throw new UsageException("The name of an output file is empty.");
        }

        string[] inputs = [.. flags.Operands, .. flags.All("follow"), .. flags.All("config")];
        if (inputs.Any(input => IsSameFile(input, path)))
        {
            throw new UsageException($"{path} is an input, and would be overwritten.");
        }

        if (Directory.Exists(path))
        {
            throw new RunException($"{path}: this is a folder, not a file.");
        }

        return Directory.Exists(Path.GetDirectoryName(Resolve(path)))
            ? path
            : throw new RunException($"{path}: its folder does not exist.");
    }

    public static bool IsSameFile(string one, string other) =>
        one.Length > 0 && other.Length > 0 && Resolve(one) == Resolve(other);

    /// <summary>Writes one object on one line.</summary>
    public void WriteJson(Action<Utf8JsonWriter> fields)
    {
        var line = JsonFields.ToBytes(json => json.Object(null, () => fields(json)));
        Stream.Write([.. line, (byte)'\n']);
    }

    /// <summary>Puts what was flushed on the disk. Another thread may be writing meanwhile.</summary>
    public void Settle()
    {
        if (handle is not null)
        {
            RandomAccess.FlushToDisk(handle);
        }
    }

    public void Dispose()
    {
        Text.Dispose();
        file?.Dispose();
    }

    private static string Resolve(string path)
    {
        var target = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true) : null;
        return target?.FullName ?? Path.GetFullPath(path);
    }

    /// <summary>A crash may have cut the last line short.</summary>
    private static bool EndsWithLineEnd(string path)
    {
        using var earlier = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        earlier.Position = earlier.Length - 1;
        return earlier.ReadByte() == '\n';
    }
}
