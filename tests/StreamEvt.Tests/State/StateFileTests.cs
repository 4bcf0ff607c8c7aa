using StreamEvt.Files;

namespace StreamEvt.Tests;

public sealed class StateFileTests : IDisposable
{
    private const int SnapshotLength = 1000;

    private readonly Workspace workspace = new();

    private string FilePath => workspace.PathOf("monitors.state");

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_failed_write_is_made_up_for_by_the_next()
    {
        using var state = new StateDirectory(workspace.Folder);
        Directory.CreateDirectory($"{FilePath}.new");
        Assert.ThrowsAny<Exception>(() => state.Write(Changing(1, "a")));
        Directory.Delete($"{FilePath}.new");
        state.Write(Changing(2, "b"));
        Assert.Equal(["a 1", "b 2"], Saved());
    }

    [Fact]
    public void A_checkpoint_costs_what_its_keys_cost()
    {
        using var state = new StateDirectory(workspace.Folder);
        state.Write(Changing(1, [.. Enumerable.Range(0, 2000).Select(key => $"{key}")]));
        var before = File.ReadAllBytes(FilePath);
        state.Write(Changing(2, "7"));
        var after = File.ReadAllBytes(FilePath);
        var bytesWritten = after.Length - before.Zip(after).Count(pair => pair.First == pair.Second);
        Assert.InRange(bytesWritten, SnapshotLength, 2 * SnapshotLength);
    }

    [Fact]
    public void A_crash_within_a_checkpoint_leaves_the_one_before_and_a_later_cut_is_damage()
    {
        byte[] WriteAndRead(Checkpoint checkpoint)
        {
            using var state = new StateDirectory(workspace.Folder);
            state.Write(checkpoint);
            return File.ReadAllBytes(FilePath);
        }

        var before = WriteAndRead(Changing(1, "a", "b"));
        var after = WriteAndRead(Changing(2, "b", "c"));
        for (var cut = before.Length; cut <= after.Length; cut += 7)
        {
            File.WriteAllBytes(FilePath, after[..(cut - 1)]);
            Assert.Throws<SnapshotException>(Saved);

            // The head is written last.
            File.WriteAllBytes(FilePath, [.. before, .. after[before.Length..cut]]);
            Assert.Equal(["a 1", "b 1"], Saved());
        }

        WriteAndRead(Changing(3, "d"));
        Assert.Equal(["a 1", "b 1", "d 3"], Saved());
    }

    [Fact]
    public void Any_run_of_changes_removals_and_restarts_gives_the_latest_in_a_bounded_file()
    {
        var random = new SeededRandom(1);
        var expected = new SortedDictionary<string, byte>(StringComparer.Ordinal);
        for (byte version = 0; version < 60; version += 10)
        {
            using var state = new StateDirectory(workspace.Folder);
            for (var next = version; next < version + 10; next++)
            {
                string[] keys =
                [
                    .. Enumerable.Range(0, 1 + random.Below(40)).Select(_ => $"{random.Below(100)}").Distinct(),
                ];
                var changes = Changing(next, keys).Series.ToDictionary();
                Array.ForEach(keys, key => expected[key] = next);
                changes[keys[0]] = null;
                expected.Remove(keys[0]);
                state.Write(new([], changes));
                Assert.Equal(expected.Select(one => $"{one.Key} {one.Value}"), Saved());
                Assert.InRange(new FileInfo(FilePath).Length, 0, 250 * SnapshotLength);
            }
        }
    }

    [Fact]
    public void A_folder_of_the_first_release_takes_checkpoints_and_keeps_its_keys()
    {
        File.Copy(
            Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Fixtures", "v1", "state-file.snapshot"),
            FilePath
        );
        var (key, snapshot) = StateDirectory.ReadSnapshots(workspace.Folder).Single();
        using var state = new StateDirectory(workspace.Folder);
        state.Write(Changing(1, "new"));
        state.Write(Changing(2, "new"));
        Assert.Equal(snapshot, StateDirectory.ReadSnapshots(workspace.Folder)[key]);
        Assert.Contains("new 2", Saved());
    }

    private static Checkpoint Changing(byte version, params string[] keys) =>
        new([], keys.ToDictionary(key => key, byte[]? (_) => [.. Enumerable.Repeat(version, SnapshotLength)]));

    private string[] Saved() =>
        [
            .. StateDirectory
                .ReadSnapshots(workspace.Folder)
                .OrderBy(one => one.Key, StringComparer.Ordinal)
                .Select(one => $"{one.Key} {one.Value[0]}"),
        ];
}
