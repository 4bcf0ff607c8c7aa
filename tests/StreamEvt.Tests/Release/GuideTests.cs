using System.Text.RegularExpressions;
using StreamEvt.Chaos;

namespace StreamEvt.Tests;

/// <summary>Each guide's commands and code are run in their order, and give the output that it shows.</summary>
[Trait("Category", "Long")]
public sealed class GuideTests : IDisposable
{
    private const char LeftOut = '…';

    private readonly Workspace workspace = new();

    public GuideTests() =>
        Directory.CreateSymbolicLink(workspace.PathOf("examples"), Path.Combine(Paths.Root, "examples"));

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("leaks")]
    [InlineData("station")]
    [InlineData("portfolio")]
    public async Task The_commands_of_a_guide_give_what_it_shows(string guide)
    {
        var output = "";
        foreach (var (language, block) in Blocks(guide))
        {
            if (language == "text")
            {
                AssertShows(block, output);
            }
            else if (language != "csv")
            {
                output = await RunAsync(Script(language, block));
            }
        }
    }

    [Fact]
    public async Task The_code_of_the_library_s_guide_is_the_tour_and_gives_what_it_shows()
    {
        var blocks = Blocks("library").ToLookup(block => block.Language, block => block.Text);
        var tour = await File.ReadAllTextAsync(Path.Combine(Paths.Root, "examples", "Tour", "Program.cs"));
        Assert.Equal(tour, string.Join('\n', blocks["csharp"]));
        var output = await ManualTests.ExampleAsync("Tour", Paths.Methane);
        Assert.All(blocks["text"], block => AssertShows(block, output));
    }

    private static IEnumerable<(string Language, string Text)> Blocks(string guide) =>
        Regex
            .Matches(
                File.ReadAllText(Path.Combine(Paths.Root, "docs", "guides", $"{guide}.md")),
                @"```(\w+)\n(.*?)```",
                RegexOptions.Singleline
            )
            .Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    private static void AssertShows(string block, string output) =>
        Assert.All(block.Split(['\n', LeftOut], StringSplitOptions.TrimEntries), piece =>
            Assert.Contains(piece, output, StringComparison.Ordinal)
        );

    /// <summary>Debian's pandas is for its own Python, whichever one is first on the path.</summary>
    private string Script(string language, string block)
    {
        var tool = $"dotnet '{Path.Combine(AppContext.BaseDirectory, "StreamEvt.Cli.dll")}'";
        switch (language)
        {
            case "python":
                Assert.SkipUnless(
                    Directory.Exists("/usr/lib/python3/dist-packages/pandas"),
                    "pandas is not installed."
                );
                return $"/usr/bin/python3 '{workspace.Write("guide.py", block)}'";
            case "r":
                Assert.SkipWhen(Paths.OnPath("Rscript") is null, "R is not installed.");
                return $"Rscript '{workspace.Write("guide.R", block)}'";
            default:
                Assert.Equal("sh", language);
                return $"streamevt() {{ {tool} \"$@\"; }}\n{block}";
        }
    }

    private async Task<string> RunAsync(string script)
    {
        using var shell = new ToolProcess(["-ec", $"cd '{workspace.Folder}'\n{script}"], "sh");
        await shell.SucceedAsync();
        return shell.Output;
    }
}
