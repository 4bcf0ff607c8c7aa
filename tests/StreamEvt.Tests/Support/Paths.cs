using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>Files of the repository, and the reference data that lies beside it.</summary>
internal static class Paths
{
    public static string Root { get; } = FindRoot();

    public static string Methane => Path.Combine(Root, "examples", "data", "simulated_methane.csv");

    /// <summary>Skips the test where the reference data is absent.</summary>
    public static string Shared(string path)
    {
        var full = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", path));
        Assert.SkipUnless(
            Path.Exists(full),
            $"The reference data is not part of the repository, and ../shared/data/{path} is absent."
        );
        return full;
    }

    public static string? OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);

    /// <summary>The fenced blocks of one language in a page of the manual.</summary>
    public static IEnumerable<string> CodeBlocks(string page, string language) =>
        Regex
            .Matches(File.ReadAllText(Path.Combine(Root, page)), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(match => match.Groups[1].Value);

    public static Reading[] Series(string name)
    {
        using var file = ReadingFile.Open(Shared($"series/{name}.csv"));
        return [.. file.ReadAll()];
    }

    public static double[] Column(string path, int column) =>
        [
            .. File.ReadLines(Shared(path))
                .Skip(1)
                .Select(line => double.Parse(line.Split(',')[column], CultureInfo.InvariantCulture)),
        ];

    public static double[] Danish() => Column("reference/danish.csv", 1);

    public static double[] BmwLossPercent() => [.. Column("series/bmw.csv", 1).Select(change => -100 * change)];

    public static JsonElement Expected(params string[] path) =>
        path.Aggregate(JsonElement.Parse(File.ReadAllText(Shared("reference/expected.json"))), (element, name) =>
            element.GetProperty(name)
        );

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "StreamEvt.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? throw new DirectoryNotFoundException("The tests run from within the repository.");
    }
}
