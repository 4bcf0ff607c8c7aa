using System.Text.RegularExpressions;

namespace StreamEvt.Files.Containers;

/// <summary>Finds the files that a log was rotated to with rows that its follower never saw.</summary>
internal static class RotatedFiles
{
    /// <summary>Oldest first. Packed ones are not looked into.</summary>
    public static string[] Unread(string path, GrowingStream ended)
    {
        try
        {
            var log = new FileInfo(path);
            var rotated = NamesAfterRotation(log.Name);
            var beside = log.Directory?.EnumerateFiles().Where(file => rotated.IsMatch(file.Name)) ?? [];
            return
            [
                .. beside
                    .Where(file => ended.HasMissedRowsOf(file.FullName))
                    .OrderBy(file => file.LastWriteTimeUtc)
                    .Select(file => file.Name),
            ];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A folder that cannot be looked through is no reason to stop following.
            return [];
        }
    }

    /// <summary>As in log.csv.1, log.csv-20240131, log.1.csv and log_2024-01-31.csv. But log_2.csv may be another log.</summary>
    private static Regex NamesAfterRotation(string name)
    {
        var stem = Regex.Escape(Path.GetFileNameWithoutExtension(name));
        var extension = Regex.Escape(Path.GetExtension(name));
        return new($@"^{stem}(?:{extension}[._-][0-9][0-9T._-]*|(?:\.[0-9]+|[._-][0-9][0-9T._-]{{5,}}){extension})$");
    }
}
