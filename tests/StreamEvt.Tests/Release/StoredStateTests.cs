using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>
/// State that a release stored still opens, on any processor. The fixtures hold the state after the first 1,000
/// readings of the streams below, and are never written again: a new format version adds a folder.
/// </summary>
public class StoredStateTests : EveryModel
{
    private const int Stored = 1000;

    private static readonly string Fixtures = Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Fixtures", "v1");

    [Theory]
    [MemberData(nameof(BuiltInModels))]
    public void A_stored_monitor_goes_on_as_an_unbroken_one(string model)
    {
        var (readings, unbroken, restored) = (
            SnapshotTests.Rough(1),
            new MonitorSet(Settings(model)),
            new MonitorSet(Settings(model))
        );
        unbroken.Observe(readings.AsSpan(..Stored), _ => { });
        restored.Restore(File.ReadAllBytes(Path.Combine(Fixtures, $"monitor-{model}.snapshot")));
        AssertGoOnAlike(unbroken, restored, readings[Stored..]);
    }

    [Fact]
    public void A_stored_state_folder_goes_on_as_an_unbroken_run()
    {
        using var workspace = new Workspace();
        var (readings, unbroken, restored) = (
            SnapshotTests.Rough(1),
            new MonitorSet(MonitorOptions.Prices),
            new MonitorSet(MonitorOptions.Prices)
        );
        unbroken.Observe(readings.AsSpan(..Stored), _ => { });
        File.Copy(Path.Combine(Fixtures, "state-file.snapshot"), workspace.PathOf("monitors.state"));
        using var state = new StateDirectory(workspace.Folder);
        Assert.True(state.RestoreInto(restored));
        AssertGoOnAlike(unbroken, restored, readings[Stored..]);
    }

    [Theory]
    [MemberData(nameof(SnapshotTests.PartNames), MemberType = typeof(SnapshotTests))]
    public void A_stored_window_or_estimator_opens_whole(string name)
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

        restored.State.Restore(File.ReadAllBytes(Path.Combine(Fixtures, $"{name}.snapshot")));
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

    private static MonitorOptions Settings(string model) =>
        Options(model).At(0.02, 0.005) with
        {
            Tail = Tail.Both,
            Window = Extent.Of(700),
            Lateness = TimeSpan.FromHours(3),
        };

    /// <summary>Processors round sums in different ways, so levels agree closely and not to the bit.</summary>
    private static void AssertGoOnAlike(MonitorSet unbroken, MonitorSet restored, Reading[] rest)
    {
        var (expected, actual) = (new List<MonitorRecord>(), new List<MonitorRecord>());
        unbroken.Observe(rest, expected.Add);
        restored.Observe(rest, actual.Add);
        Assert.Equal(
            expected.OfType<Alert>().Select(alert => (alert.Id, alert.Event)),
            actual.OfType<Alert>().Select(alert => (alert.Id, alert.Event))
        );
        var (wanted, got) = (unbroken.GetSummaries().Single(), restored.GetSummaries().Single());
        Assert.Equal(
            (wanted.Readings, wanted.Missing, wanted.Late, wanted.Episodes),
            (got.Readings, got.Missing, got.Late, got.Episodes)
        );
        Assert.All(wanted.Exceedances.Zip(got.Exceedances), pair =>
            NearInProportion(pair.First.Level ?? double.NaN, pair.Second.Level, 1e-4)
        );
    }
}
