using System.Text.Json;
using System.Text.RegularExpressions;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>Files as their publishers give them.</summary>
public class RealFileTests
{
    private static readonly string[] Compared =
    [
        "rows",
        "valid",
        "missing",
        "rejected",
        "keys",
        "first",
        "last",
        "min",
        "max",
    ];

    [Theory]
    [InlineData("files")]
    [InlineData("misread")]
    public async Task Inspect_finds_what_each_file_holds(string folder)
    {
        var faults = new List<string>();
        foreach (var expected in Expected(folder))
        {
            var run = await RunAsync(["inspect", .. Arguments(expected, folder), "--format", "json"]);
            if (run.Code != 0 || run.Error.Contains("take turns", StringComparison.Ordinal))
            {
                faults.Add(run.Error);
                continue;
            }

            var found = run.Records()[0];
            var differing = Compared.Where(name =>
                expected.TryGetProperty(name, out var right) && !Same(right, found.At(name))
            );
            faults.AddRange(differing.Select(name => $"{expected.Text("file")}: {name} is {found.At(name)}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("tac.picarro.hourly.100m.dat", "tacolneston_ch4", "sensor")]
    [InlineData("ICOS_ATC_L2_L2-2019.1_HTM_150.0_CTS.CO2", "hyltemossa_co2", "sensor")]
    [InlineData("ch4_brw_surface-insitu_1_ccgg_DailyData.txt", "barrow_ch4", "sensor")]
    [InlineData("co2_mlo_surface-insitu_1_ccgg_DailyData.txt", "mauna_loa_co2", "sensor")]
    [InlineData("beijing_pollution.csv", "beijing_pm25", "sensor")]
    [InlineData("TippecanoeRiver_Discharge_03331500_19431001-20200315.txt", "tippecanoe_flow", "sensor")]
    [InlineData("stooq_spx_d.csv", "sp500", "prices")]
    [InlineData("fred_DCOILWTICO.csv", "wti", "prices")]
    [InlineData("BTCUSDT-1m-2019-09.csv", "btc_1min", "prices")]
    public async Task Replay_gives_the_alerts_of_the_clean_copy(string file, string series, string preset)
    {
        async Task<List<string>> AlertsAsync(params string[] source) =>
            [
                .. (await RunAsync(["replay", .. source, "--preset", preset, "--format", "jsonl"]))
                    .Succeeded()
                    .Records("alert")
                    .Select(alert => $"{alert.At("time")} {alert.At("event")} {alert.At("value")} {alert.At("level")}"),
            ];
        var clean = await AlertsAsync(Paths.Shared($"series/{series}.csv"));
        Assert.NotEmpty(clean);
        Assert.Equal(clean, await AlertsAsync(Arguments(Expected().Single(expected => expected.Text("file") == file))));
    }

    private static IEnumerable<JsonElement> Expected(string folder = "files") =>
        File.ReadLines(Paths.Shared($"{folder}/expected.jsonl")).Select(line => JsonElement.Parse(line));

    private static string[] Arguments(JsonElement expected, string folder = "files") =>
        [
            Paths.Shared($"{folder}/{expected.Text("file")}"),
            .. expected.At("options").EnumerateArray().Select(option => option.ToString()),
        ];

    /// <summary>The expected times are given to the second.</summary>
    private static bool Same(JsonElement a, JsonElement b) =>
        a.ValueKind == JsonValueKind.Number && b.ValueKind == a.ValueKind
            ? Math.Abs(a.GetDouble() - b.GetDouble()) <= 1e-12 * Math.Abs(a.GetDouble())
            : $"{a}" == Regex.Replace($"{b}", @"\.[0-9]+Z$", "Z");
}
