using StreamEvt.Files.Checks;
using StreamEvt.Files.Containers;

namespace StreamEvt.Files;

/// <summary>Reads a logger's file as it grows.</summary>
public static class FileFollower
{
    /// <summary>
    /// Reads a file from its start, and then each line as it is finished. It waits for a file that is not there yet,
    /// and starts on the new one when the file is moved away or emptied. The sequence blocks, and ends only on
    /// cancellation.
    /// </summary>
    public static IEnumerable<ReadOnlyMemory<Reading>> Follow(
        string path,
        ReadOptions? options = null,
        Action<string>? warn = null,
        CancellationToken cancellation = default
    ) => FollowFiles(path, options, warn, cancellation).SelectMany(file => file.ReadBatches());

    /// <summary>
    /// As <see cref="Follow"/>, but gives each file that the path comes to name, with its layout. Read one to its end,
    /// which is its rotation, before asking for the next.
    /// </summary>
    public static IEnumerable<ReadingFile> FollowFiles(
        string path,
        ReadOptions? options = null,
        Action<string>? warn = null,
        CancellationToken cancellation = default
    )
    {
        options = (options ?? new()) with { IsLive = true, MayGrow = true };
        if (!File.Exists(path))
        {
            warn?.Invoke($"{path}: waiting for the file to appear.");
        }

        IReadOnlyList<string?> earlierUnits = [];
        while (!cancellation.IsCancellationRequested)
        {
            if (GrowingStream.TryOpen(path) is not { } handle)
            {
                cancellation.WaitHandle.WaitOne(GrowingStream.Poll);
                continue;
            }

            using var stream = new GrowingStream(handle, path, cancellation);
            using var file = ReadingFile.OpenUnlessEmpty(stream, path, options, warn);
            if (file is null)
            {
                continue;
            }

            if (ChangeOfUnit(earlierUnits, file) is { } change)
            {
                warn?.Invoke($"{path}: {change}");
            }

            yield return file;
            foreach (var name in RotatedFiles.Unread(path, stream))
            {
                warn?.Invoke($"{path}: it was rotated faster than it was read, so rows of {name} are missed.");
            }

            earlierUnits = file.Layout.Units;
            options = options with { EarlierNames = file.ColumnNames, Rotations = options.Rotations + 1 };
        }
    }

    private static string? ChangeOfUnit(IReadOnlyList<string?> earlier, ReadingFile file) =>
        earlier
            .Zip(file.Layout.Units, file.Layout.ValueColumns)
            .Where(units => units is (not null, not null, _) && units.First != units.Second)
            .Select(units => UnitWatch.Change(units.Third, units.First, units.Second))
            .FirstOrDefault();
}
