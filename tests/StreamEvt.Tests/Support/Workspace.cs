using System.Text;
using System.Text.Json;
using StreamEvt.Cli;

namespace StreamEvt.Tests;

/// <summary>What a run of the tool gave.</summary>
internal sealed record Outcome(int Code, string Output, string Error)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public JsonElement[] Records(string? type = null) =>
        [.. Lines.Select(line => JsonElement.Parse(line)).Where(record => type is null || record.Text("type") == type)];

    public Outcome Succeeded()
    {
        Assert.True(Code == 0, Error);
        return this;
    }

    public void Failed(int code, params string[] parts)
    {
        Assert.Equal(code, Code);
        Assert.All(parts, part => Assert.Contains(part, Error, StringComparison.Ordinal));
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
    }
}

/// <summary>A scratch folder, and the tool run within the test's process.</summary>
internal sealed class Workspace : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("streamevt-").FullName;

    public static Task<Outcome> RunAsync(params string[] arguments) => PipeAsync("", arguments);

    public static async Task<Outcome> PipeAsync(string input, params string[] arguments)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var code = await Tool.RunAsync(
            arguments,
            new Terminal(new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error),
            CancellationToken.None
        );
        return new(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, params IEnumerable<string> lines)
    {
        File.WriteAllText(PathOf(name), string.Concat(lines.Select(line => line + "\n")));
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
