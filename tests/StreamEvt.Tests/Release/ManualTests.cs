using System.Globalization;
using System.Text.RegularExpressions;
using StreamEvt.Chaos;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>The README, the docs and the examples stay true.</summary>
[Trait("Category", "Long")]
public class ManualTests
{
    private static readonly string[] Pages =
    [
        "README.md",
        .. Directory
            .GetFiles(Path.Combine(Paths.Root, "docs"), "*.md")
            .Select(path => $"docs/{Path.GetFileName(path)}"),
    ];

    private static readonly string[] Guides = Directory.GetFiles(Path.Combine(Paths.Root, "docs", "guides"));

    [Fact]
    public async Task Every_command_on_the_example_data_works()
    {
        using var workspace = new Workspace();
        var commands = Pages
            .SelectMany(page => Paths.CodeBlocks(page, "sh"))
            .SelectMany(block => block.Split('\n'))
            .Select(line =>
                Regex.Match(
                    line,
                    @"^(?:streamevt|dotnet run --project src/StreamEvt\.Cli --) (?!.*--kafka)(.*examples/data[^#]*)"
                )
            )
            .Where(match => match.Success)
            .ToList();
        Assert.True(commands.Count >= 5);
        foreach (var command in commands)
        {
            var words = command
                .Groups[1]
                .Value.Trim()
                .Split(' ')
                .Select(word =>
                    word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Combine(Paths.Root, word)
                    : word.EndsWith(".html", StringComparison.Ordinal) ? workspace.PathOf(word)
                    : word
                );
            Assert.NotEmpty((await RunAsync([.. words])).Succeeded().Output);
        }
    }

    [Fact]
    public void The_readme_s_snippet_is_the_methane_example() =>
        Assert.Equal(
            File.ReadAllText(Path.Combine(Paths.Root, "examples", "MethaneMonitor", "Program.cs")),
            Paths.CodeBlocks("README.md", "csharp").Single()
        );

    [Fact]
    public void Every_link_leads_to_a_file() =>
        Assert.All(Pages.Concat(Guides).Select(page => Path.Combine(Paths.Root, page)), page =>
            Assert.All(Regex.Matches(File.ReadAllText(page), @"\]\(([^)#:]+)[)#]"), link =>
                Assert.True(Path.Exists(Path.GetFullPath(Path.Combine(page, "..", link.Groups[1].Value))), link.Value)
            )
        );

    [Fact]
    public async Task The_methane_example_alerts() =>
        Assert.Contains(" is above ", await ExampleAsync("MethaneMonitor", Paths.Methane), StringComparison.Ordinal);

    [Fact]
    public async Task The_maxima_example_finds_the_simulated_dependence() =>
        Assert.Matches(
            @"status Ok, dependence alpha 0\.[45]\d\s+Tomorrow's maximum passes 4\d\d",
            await ExampleAsync("DailyMaxima")
        );

    [Fact]
    public async Task The_price_example_alerts_on_about_one_day_in_a_hundred_with_losses_in_percent() =>
        Assert.InRange(Regex.Count(await ExampleAsync("ValueAtRisk"), @"a loss of [1-9]\d?\.\d\d%"), 12, 36);

    [Fact]
    public async Task The_example_of_own_stages_keeps_its_rate()
    {
        var words = (await ExampleAsync("OwnStages")).Split(' ');
        Assert.Equal("180", words[3]);
        Assert.InRange(int.Parse(words[0], CultureInfo.InvariantCulture), 144, 225);
    }

    [Fact]
    public async Task The_hosted_service_writes_to_the_topic_the_alerts_that_it_shows()
    {
        using var cluster = new TestCluster(partitions: 1);
        var shown = Regex.Count(
            await ExampleAsync(
                "KafkaService",
                "--servers",
                cluster.Servers,
                "--topic",
                cluster.Topic,
                "--once",
                "true"
            ),
            "^alert ",
            RegexOptions.Multiline
        );
        Assert.True(shown > 0);
        Assert.Equal(shown, cluster.Read(cluster.Alerts).Count);
    }

    [Fact]
    public async Task The_mqtt_service_logs_an_alert_with_the_settings_that_the_manual_shows()
    {
        var settings = File.ReadAllText(Path.Combine(Paths.Root, "examples", "MqttService", "appsettings.json"));
        Assert.Equal(settings, Paths.CodeBlocks("docs/hosting.md", "json").Single());
        using var workspace = new Workspace();
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var service = StartExample(
            "MqttService",
            "--StreamEvt:Mqtt",
            broker.Address,
            "--StreamEvt:State",
            workspace.Folder
        );
        await Wait.UntilAsync("the subscription", () => service.Output.Contains("Subscribed") || service.HasExited);
        await broker.PublishAsync("sensors/ch4", ["2600"]);
        await Wait.UntilAsync("an alert", () =>
            service.Output.Contains("above its limit of 2500") || service.HasExited
        );
        service.Signal("TERM");
        await service.SucceedAsync();
        Assert.Contains("Alert: sensors/ch4 read 2600", service.Output, StringComparison.Ordinal);
    }

    internal static ToolProcess StartExample(string name, params string[] arguments)
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        return new(
            [Path.Combine(Paths.Root, "artifacts", "bin", name, configuration, $"{name}.dll"), .. arguments],
            "dotnet"
        );
    }

    internal static async Task<string> ExampleAsync(string name, params string[] arguments)
    {
        using var process = StartExample(name, arguments);
        await process.SucceedAsync();
        return process.Output;
    }
}
