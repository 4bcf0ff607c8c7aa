using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public class SchemaTests : EveryModel
{
    private static readonly JsonSchema Records = JsonSchema.FromText(Closed(Load("record")).ToJsonString());
    private static readonly JsonSchema Config = JsonSchema.FromText(Load("config").ToJsonString());

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_record_fits_the_schema_and_has_no_field_beyond_it(string model)
    {
        var options = Options(model).At(0.02, 0.005) with
        {
            Tail = Tail.Both,
            Emit = Emit.Alerts | Emit.Readings | Emit.Estimates | Emit.Exceedances | Emit.Top,
        };
        var records = options
            .Run(SnapshotTests.Rough(1))
            .Concat(options.Run(Normal(500).Select(value => new Reading(value))))
            .GroupBy(record => record.GetType())
            .ToList();
        Assert.True(records.Count >= 6);
        Assert.All(records.SelectMany(kind => kind.Take(40).Concat(kind.TakeLast(40))).Json(), line =>
            Assert.True(Records.Evaluate(JsonElement.Parse(line)).IsValid, line)
        );
        Assert.False(
            Records.Evaluate(JsonElement.Parse("""{"type":"alert","key":"k","time":null,"index":1}""")).IsValid
        );
    }

    [Fact]
    public void The_schema_names_every_status() =>
        Assert.Equal(
            Names.All<TailStatus>(),
            Load("record")["$defs"]?["status"]?["enum"]?.AsArray().Select(name => $"{name}")
        );

    [Fact]
    public async Task The_config_schema_names_every_flag()
    {
        var help =
            (await RunAsync("replay", "--help")).Output
            + (await RunAsync("watch", "--help")).Output
            + (await RunAsync("backtest", "--help")).Output;
        var schema = Load("config").ToJsonString();
        var flags = Regex
            .Matches(help, @"^  (?:-\w, )?--([\w-]+)", RegexOptions.Multiline)
            .Select(match => match.Groups[1].Value)
            .Where(name => name != "config")
            .ToList();
        Assert.Contains("risk", flags);
        Assert.All(flags, name => Assert.Contains($"\"{name}\":", schema, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_manual_s_config_file_fits_the_schema_and_runs()
    {
        using var workspace = new Workspace();
        var text = Paths.CodeBlocks("docs/commands.md", "json").Single();
        Assert.True(Config.Evaluate(JsonElement.Parse(text)).IsValid);
        Assert.False(Config.Evaluate(JsonElement.Parse("""{"keys":[{"match":"*","riks":0.1}]}""")).IsValid);
        Assert.NotEmpty(
            (await RunAsync("replay", Paths.Methane, "--config", workspace.Write("config.json", text)))
                .Succeeded()
                .Records("alert")
        );
    }

    private static JsonNode Load(string name) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Paths.Root, "docs", "schemas", $"{name}.schema.json")))
        ?? throw new InvalidDataException(name);

    /// <summary>The published schema allows for later fields. Today's output may have none that it does not name.</summary>
    private static JsonNode Closed(JsonNode schema)
    {
        if (schema is not JsonObject fields)
        {
            return schema;
        }

        foreach (var child in fields.Select(field => field.Value).OfType<JsonNode>())
        {
            Closed(child);
        }

        if (fields.ContainsKey("properties"))
        {
            fields["additionalProperties"] = false;
        }

        return fields;
    }
}
