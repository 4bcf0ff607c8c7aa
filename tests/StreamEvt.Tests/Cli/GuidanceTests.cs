using System.Text.RegularExpressions;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>Help, suggestions, the names of levels, and advice.</summary>
public class GuidanceTests
{
    [Theory]
    [InlineData("replay")]
    [InlineData("watch")]
    [InlineData("backtest")]
    [InlineData("fit")]
    [InlineData("inspect")]
    [InlineData("simulate")]
    [InlineData("publish")]
    public async Task Help_fits_the_screen_and_has_an_example_and_the_common_flags_first(string command)
    {
        var help = (await RunAsync(command, "--help")).Succeeded();
        Assert.Equal(help.Output, (await RunAsync("help", command)).Output);
        Assert.Contains($"Example: streamevt {command} ", help.Output, StringComparison.Ordinal);
        Assert.All(help.Lines, line => Assert.True(line.Length <= 80, line));
        var first = Array.FindIndex(help.Lines, line =>
            line.StartsWith("  -", StringComparison.Ordinal) && line[3] != ' '
        );
        Assert.Equal("Common options:", help.Lines[first - 1]);
        var flags = Regex.Matches(help.Output, @"^  (?:-\w, )?(--[\w-]+)", RegexOptions.Multiline);
        Assert.Distinct(flags.Select(flag => flag.Groups[1].Value));
    }

    [Theory]
    [InlineData("repaly x.csv", "There is no command 'repaly'. Did you mean 'replay'?")]
    [InlineData("back-test --help", "Did you mean 'backtest'?")]
    [InlineData(
        "replay x.csv --retrun-period 30d",
        "There is no flag '--retrun-period'. Did you mean '--return-period'?"
    )]
    [InlineData("fit x.csv --period=30d", "Did you mean '--return-period'?")]
    [InlineData("watch --kafak host", "Did you mean '--kafka'?")]
    [InlineData("replay x.csv --tz UTC", "Did you mean '--time-zone'?")]
    [InlineData("replay x.csv --events e.csv", "It belongs to: backtest, simulate.")]
    [InlineData("fit", "fit needs a <file>.")]
    [InlineData("replay x.csv --risk 99%", "0.01 for 99%")]
    [InlineData("--verison", "Did you mean '--version'?")]
    public async Task A_mistyped_word_gets_a_suggestion(string words, string message) =>
        (await RunAsync(words.Split(' '))).Failed(2, message);

    [Fact]
    public async Task A_word_that_is_near_nothing_gets_none() =>
        Assert.DoesNotContain("Did you mean", (await RunAsync("elephant")).Error, StringComparison.Ordinal);

    [Fact]
    public async Task A_file_in_place_of_a_command_leads_to_replay() =>
        (await RunAsync(Paths.Methane)).Failed(2, $"streamevt replay {Paths.Methane}");

    [Theory]
    [InlineData("replay", @"upper +30d +2\d{3}")]
    [InlineData("backtest", "upper +1y +pot")]
    [InlineData("fit", @" 30d +[\d.]+ +2\d{3}")]
    [InlineData("replay --emit readings", "once in 30d above .* once in 1y above")]
    [InlineData("replay --preset prices", "once-in-30d value at risk")]
    public async Task A_level_has_the_name_that_it_was_asked_for_by(string command, string pattern)
    {
        var run = await RunAsync([
            .. command.Split(' '),
            Paths.Methane,
            "--to",
            "2024-04",
            "--return-period",
            "30d,1y",
        ]);
        Assert.Matches(pattern, run.Succeeded().Output);
        Assert.DoesNotMatch(@"upper +0\.00139|1 in 720|30 days +0\.", run.Output);
    }

    [Fact]
    public async Task So_it_has_in_an_alert_and_on_a_page()
    {
        using var workspace = new Workspace();
        var page = workspace.PathOf("report.html");
        string[] flags = ["--to", "2024-04", "--return-period", "30d,1y", "--report", page];
        var run = await PipeAsync(await File.ReadAllTextAsync(Paths.Methane), ["watch", .. flags]);
        Assert.Matches("OPEN .* the 30d size level.*\n.*ESCALATE .* the 1y size level", run.Succeeded().Output);
        Assert.Contains("\"30d level\"", await File.ReadAllTextAsync(page), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--preset", "raw")]
    [InlineData("--saturation", "9999")]
    [InlineData("--k-rule", "hall-welsh")]
    [InlineData("--decluster", "5")]
    public async Task Advice_names_a_flag_only_until_it_is_set(string flag, string value)
    {
        using var workspace = new Workspace();
        var tiedRuns = Normal(1500).SelectMany(value => Enumerable.Repeat($"{100 + Math.Round(3 * value)}", 4));
        string[] command = ["fit", workspace.Write("ties.csv", tiedRuns), "--method", "gpd-ml", "--risk", "0.001"];
        string[] plain = flag == "--k-rule" ? command : [.. command, "--k", "600"];
        Assert.Contains(flag, (await RunAsync([.. command, "--k", "600"])).Output, StringComparison.Ordinal);
        Assert.DoesNotContain(
            flag,
            (await RunAsync([.. plain, flag, value])).Succeeded().Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("--method gev-ml", "give --block 1y")]
    [InlineData("--return-period 100", "as in 100y")]
    [InlineData("--block 1w --return-period 7d,1y", "The period 7d is shorter than two")]
    public async Task A_fit_doubts_a_question_that_was_hardly_meant(string flags, string doubt)
    {
        var run = await RunAsync(["fit", Paths.Methane, "--to", "2024-06", .. flags.Split(' ')]);
        Assert.Contains(doubt, run.Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Files_of_one_name_are_not_told_to_be_keyed_by_it()
    {
        using var workspace = new Workspace();
        string Log(string folder) =>
            workspace.Write(
                $"{Directory.CreateDirectory(workspace.PathOf(folder)).Name}/log.csv",
                File.ReadLines(Paths.Methane).Take(50)
            );
        var run = await RunAsync("replay", Log("A"), Log("B"), "--key-by-file");
        Assert.Contains("give the files different names", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("--key-by-file", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Naming_one_marker_does_not_hide_another()
    {
        var rows = Normal(300).Select((value, i) => i % 10 == 0 ? "-999.99" : $"{2000 + value}");
        var run = await PipeAsync(string.Join('\n', rows), "inspect", "-", "--missing=-999");
        Assert.Contains("270 values, 30 missing", run.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("replay")]
    [InlineData("backtest")]
    public async Task A_position_that_the_prices_lack_fails_the_run(string command)
    {
        using var workspace = new Workspace();
        var prices = Path.Combine(Paths.Root, "examples", "data", "simulated_prices.csv");
        var book = workspace.Write("book.csv", "key,weight", "ALPHA,0.5", "BETTA,0.5");
        (await RunAsync(command, prices, "--portfolio", book)).Failed(1, "no series 'BETTA', so book has no value");
    }

    [Fact]
    public async Task A_backtest_s_page_leads_with_its_verdict_and_a_given_unit_is_shown()
    {
        using var workspace = new Workspace();
        var page = workspace.PathOf("report.html");
        (
            await RunAsync("backtest", Paths.Methane, "--return-period", "30d,1y", "--unit", "nmol", "--report", page)
        ).Succeeded();
        Assert.Matches(
            "id=\"answer\">Backtest of .* not kept at the 1y level.*\n.* nmol",
            await File.ReadAllTextAsync(page)
        );
    }
}
