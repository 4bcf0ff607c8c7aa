using System.Text.RegularExpressions;

namespace StreamEvt.Files.Containers;

/// <summary>
/// A folder of Parquet files that are one table, as Spark, Dask and Arrow write it. As a stream it is empty, and only
/// stands for its parts.
/// </summary>
internal sealed class PartFolder : MemoryStream
{
    private const int DeepestPartition = 16;
    private const string NoPartition = "__HIVE_DEFAULT_PARTITION__";

    // These keep the files of rows that were since replaced or deleted.
    private static readonly string[] TableLogs = ["_delta_log", ".hoodie"];

    private readonly string folder;

    /// <exception cref="InputException">It holds other files, or none.</exception>
    public PartFolder(string folder)
    {
        this.folder = folder;
        if (Array.Find(TableLogs, log => Directory.Exists(Path.Combine(folder, log))) is { } found)
        {
            var cause =
                $"the log in {found} says which of its files count, and is not read. Export it as plain Parquet.";
            throw new InputException(folder, 0, cause);
        }

        Parts = [.. FilesIn(new(folder), depth: 0).Select(part => part.FullName)];
        if (Parts is [] || !Array.TrueForAll(Parts, IsParquet))
        {
            throw new InputException(
                folder,
                0,
                "this is a folder, and not one of Parquet files alone. Name its files."
            );
        }
    }

    /// <summary>In the order of their names, where part 10 follows part 9.</summary>
    public string[] Parts { get; }

    /// <summary>The cells that a part's folders give all its rows, as station=A does.</summary>
    public (string Name, string Cell)[] PartitionOf(string part)
    {
        var folders = Path.GetRelativePath(folder, part).Split(Path.DirectorySeparatorChar)[..^1];
        return
        [
            .. folders
                .Select(name => name.Split('=', 2))
                .Where(pair => pair.Length == 2)
                .Select(pair => (Uri.UnescapeDataString(pair[0]), Unescaped(pair[1]))),
        ];
    }

    private static string Unescaped(string cell) => cell == NoPartition ? "" : Uri.UnescapeDataString(cell);

    /// <summary>Marks such as _SUCCESS, checksums and unfinished work start with an underscore or a point.</summary>
    private static IEnumerable<FileInfo> FilesIn(DirectoryInfo folder, int depth) =>
        folder
            .EnumerateFileSystemInfos()
            .Where(entry => entry.Name is not ['_' or '.', ..] || (entry is DirectoryInfo && entry.Name.Contains('=')))
            .OrderBy(entry => WithEvenDigits(entry.Name), StringComparer.Ordinal)
            .SelectMany(entry =>
                entry switch
                {
                    DirectoryInfo inner when depth < DeepestPartition => FilesIn(inner, depth + 1),
                    FileInfo { Length: > 0 } file => [file],
                    _ => [],
                }
            );

    private static string WithEvenDigits(string name) =>
        Regex.Replace(name, "[0-9]+", digits => digits.Value.PadLeft(20, '0'));

    private static bool IsParquet(string path)
    {
        using var file = Disk.OpenShared(path);
        Span<byte> head = stackalloc byte[4];
        file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head.SequenceEqual("PAR1"u8);
    }
}
