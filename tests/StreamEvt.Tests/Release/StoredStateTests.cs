using System.Text.Json;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>
/// State that a release stored still opens, on any processor. The fixtures hold the state after the first 1,000
/// readings of the streams below, and are never written again: a new format version adds a folder. Beside
/// each monitor's is the summary that the release which stored it gives on opening it.
/// </summary>
public class StoredStateTests : EveryModel
{
    private const int Stored = 1000;

    private static readonly string Fixtures = Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Fixtures", "v1");

    public static MatrixTheoryData<string, string> PartsOfEachFormat => new(["v1", "v2"], SnapshotTests.Parts.Keys);

    [Theory]
    [MemberData(nameof(BuiltInModels))]
    public void A_stored_monitor_opens_whole_and_goes_on(string model)
    {
        var restored = new MonitorSet(Settings(model));
        restored.Restore(File.ReadAllBytes(Path.Combine(Fixtures, $"monitor-{model}.snapshot")));
        AssertIsAsStored(restored, $"monitor-{model}");
        AssertGoesOn(restored, Settings(model));
    }

    [Fact]
    public void A_stored_state_folder_opens_whole_and_goes_on()
    {
        using var workspace = new Workspace();
        var restored = new MonitorSet(MonitorOptions.Prices);
        File.Copy(Path.Combine(Fixtures, "state-file.snapshot"), workspace.PathOf("monitors.state"));
        using var state = new StateDirectory(workspace.Folder);
        Assert.True(state.RestoreInto(restored));
        AssertIsAsStored(restored, "state-file");
        AssertGoesOn(restored, MonitorOptions.Prices);
    }

    [Theory]
    [MemberData(nameof(PartsOfEachFormat))]
    public void A_stored_window_or_estimator_opens_whole(string format, string name)
    {
        var (unbroken, restored) = (SnapshotTests.Parts[name](), SnapshotTests.Parts[name]());
        Reading[] readings =
        [
            .. Draw(SimulationKind.Methane, 1200)
                .Select(value => Math.Round(value, 2))
                .Hourly()
                .Select((reading, i) => reading with { Line = i }),
        ];
        foreach (var reading in readings[..Stored])
        {
            unbroken.Add(reading);
        }

        restored.State.Restore(File.ReadAllBytes(Path.Combine(Fixtures, "..", format, $"{name}.snapshot")));
        foreach (var reading in readings[Stored..])
        {
            var (expected, actual) = (unbroken.Add(reading), restored.Add(reading));
            if (expected is Estimate estimate)
            {
                NearInProportion(estimate.Value, (actual as Estimate?)?.Value, 1e-4);
            }
            else
            {
                Assert.Equal(expected, actual);
            }
        }
    }

    internal static MonitorOptions Settings(string model) =>
        Options(model).At(0.02, 0.005) with
        {
            Tail = Tail.Both,
            Window = Extent.Of(700),
            Lateness = TimeSpan.FromHours(3),
        };

    private static void AssertIsAsStored(MonitorSet restored, string name)
    {
        var stored = JsonElement.Parse(File.ReadAllText(Path.Combine(Fixtures, $"{name}.summary.json")));
        var summary = restored.GetSummaries().Single();
        var opened = JsonElement.Parse(new[] { summary }.Json()[0]);
        string[] counts = ["time", "index", "status", "readings", "missing", "rejected", "late", "episodes"];
        Assert.All(counts, field => Assert.Equal(stored.At(field).GetRawText(), opened.At(field).GetRawText()));
        Assert.All(stored.At("exceedances").EnumerateArray().Zip(summary.Exceedances), pair =>
        {
            Assert.Equal(pair.First.Number("seen"), pair.Second.Seen);
            Near(pair.First.Number("expected"), pair.Second.Expected, 1e-6);
            Assert.Equal(pair.First.Number("level"), pair.Second.Level);
        });

        // What the first format lacks starts empty.
        Assert.All(summary.Rises.Values, record => Assert.Null(record.Span));
    }

    /// <summary>It takes the rest of its stream, is saved in today's format on the way, and ends with sound levels.</summary>
    private static void AssertGoesOn(MonitorSet restored, MonitorOptions options)
    {
        var readings = SnapshotTests.Rough(1);
        var resaved = new MonitorSet(options);
        resaved.Restore(restored.Save());
        List<MonitorRecord> Finish(MonitorSet monitors)
        {
            var records = new List<MonitorRecord>();
            monitors.Observe(readings.AsSpan(Stored..), records.Add);
            monitors.Complete(records.Add);
            return records;
        }

        var records = Finish(restored);
        Assert.Equal(records.Json(), Finish(resaved).Json());
        var unbroken = options.Run(readings).Summary();
        var summary = records.Summary();
        Assert.Equal(
            (unbroken.Readings, unbroken.Missing, unbroken.Late),
            (summary.Readings, summary.Missing, summary.Late)
        );
        Assert.All(summary.Exceedances, count => Assert.NotNull(count.Level));
        Assert.All(summary.Rises.Values, record => Assert.NotNull(record.Span));
    }
}
