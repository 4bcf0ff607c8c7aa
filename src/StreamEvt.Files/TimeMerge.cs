namespace StreamEvt.Files;

/// <summary>Plays several files as one stream.</summary>
public static class TimeMerge
{
    private const int BatchLength = 4096;

    /// <summary>
    /// Merges files by time. Equal times, and files without times, keep the order in which the files are given.
    /// </summary>
    /// <param name="files">Files that are each in time order.</param>
    /// <param name="warn">
    /// Told once if files take turns within one series, which often means that they are different series.
    /// </param>
    public static IEnumerable<ReadOnlyMemory<Reading>> Merge(
        IReadOnlyList<ReadingFile> files,
        Action<string>? warn = null
    )
    {
        ArgumentNullException.ThrowIfNull(files);
        return files.Count == 1 ? files[0].ReadBatches() : MergeMany(files, warn);
    }

    private static IEnumerable<ReadOnlyMemory<Reading>> MergeMany(
        IReadOnlyList<ReadingFile> files,
        Action<string>? warn
    )
    {
        var sources = files.Select(file => file.ReadAll().GetEnumerator()).ToArray();
        var heads = new PriorityQueue<int, (long Ticks, int File)>();
        var overlaps = warn is null ? null : new OverlapWatch(files, warn);
        void Advance(int file)
        {
            if (sources[file].MoveNext())
            {
                heads.Enqueue(file, (sources[file].Current.Ticks, file));
            }
        }

        for (var file = 0; file < sources.Length; file++)
        {
            Advance(file);
        }

        var batch = new Reading[BatchLength];
        var length = 0;
        while (heads.TryDequeue(out var file, out _))
        {
            var reading = sources[file].Current;
            overlaps?.Note(reading.Key, file);
            batch[length] = reading;
            length++;
            if (length == BatchLength)
            {
                yield return batch;
                length = 0;
            }

            Advance(file);
        }

        yield return batch.AsMemory(0, length);
    }

    /// <summary>Warns once when a series has passed from file to file more often than files in a row explain.</summary>
    private sealed class OverlapWatch(IReadOnlyList<ReadingFile> files, Action<string> warn)
    {
        private readonly Dictionary<string, (int File, int Count)> turns = [];
        private bool hasWarned;

        public void Note(string key, int file)
        {
            if (hasWarned || (turns.TryGetValue(key, out var turn) && turn.File == file))
            {
                return;
            }

            turns[key] = (file, turn.Count + 1);
            if (turn.Count > 2 * files.Count)
            {
                hasWarned = true;
                var remedy = files[file].HasKeyPrefix ? "give the files different names" : "add --key-by-file";
                warn(
                    $"{files[turn.File].Name} and {files[file].Name} overlap in time and are merged as one series, "
                        + $"'{key}'. To keep them apart, {remedy}."
                );
            }
        }
    }
}
