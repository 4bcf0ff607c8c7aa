using StreamEvt.Diagnostics;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>
/// A file of known events, in any form that <see cref="ReadingFile"/> reads. It has the columns <c>start</c>,
/// <c>end</c> and optionally <c>key</c>; others are passed over.
/// </summary>
public static class EventFile
{
    /// <summary>The events in the file's order. Bad rows are reported to <paramref name="warn"/> and left out.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">Those of the format, the zone, the order of dates and strictness apply.</param>
    /// <param name="warn">Takes a message for each bad row.</param>
    /// <exception cref="InputException">The file is no such table, or most of its rows are bad.</exception>
    public static IReadOnlyList<KnownEvent> Read(string path, ReadOptions? options = null, Action<string>? warn = null)
    {
        options ??= new();
        return SideTable.Read(path, options, container => Read(container, path, options, warn));
    }

    private static List<KnownEvent> Read(Container container, string path, ReadOptions options, Action<string>? warn)
    {
        try
        {
            var header = new Header(container, path, []);
            var reader = new EventRows(header, options, path, warn ?? (_ => { }));
            using var sample = new SampleRows(header.Rows, path);
            reader.ReadAll(sample);
            reader.ReadAll(container.Rows);
            return reader.Finish();
        }
        catch (InputException error) when (error.IsEmpty && container.Sample.TrueForAll(IsNamesOrBlank))
        {
            return [];
        }
    }

    private static bool IsNamesOrBlank(SampleRow row) =>
        !row.HasContent || row.Text.Contains("start", StringComparison.OrdinalIgnoreCase);
}
