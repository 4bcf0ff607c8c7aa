using System.IO.Compression;

namespace StreamEvt.Files.Containers;

/// <summary>Finds what of a zip file is to be read.</summary>
internal static class ZipMembers
{
    private const int MostListed = 30;

    public static bool AreWorkbook(ZipArchive archive) =>
        archive.GetEntry("xl/workbook.xml") is not null || archive.GetEntry("xl/workbook.bin") is not null;

    /// <summary>A name that chooses among several members is used up, and does not also choose a sheet within one.</summary>
    public static ZipArchiveEntry Choose(ZipArchive archive, ref string? name, string file)
    {
        var members = archive.Entries.Where(MayHoldData).ToList();
        if (members.Count == 0)
        {
            throw new InputException(file, 0, "the zip file is empty.");
        }

        if (members is [var only])
        {
            return only;
        }

        var asked = name;
        var chosen = members.Where((member, place) => IsNamed(member, place, asked)).FirstOrDefault();
        if (chosen is null)
        {
            var names = string.Join(", ", members.Take(MostListed).Select(entry => entry.FullName));
            throw new InputException(file, 0, $"choose a member with --sheet: {names}.");
        }

        name = null;
        return chosen;
    }

    /// <summary>Folders and the hidden files that archivers add are no members to choose from.</summary>
    private static bool MayHoldData(ZipArchiveEntry entry) =>
        entry.Length > 0
        && !entry.Name.StartsWith('.')
        && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);

    private static bool IsNamed(ZipArchiveEntry member, int place, string? name) =>
        name == $"{place + 1}"
        || string.Equals(name, member.FullName, StringComparison.OrdinalIgnoreCase)
        || string.Equals(name, member.Name, StringComparison.OrdinalIgnoreCase);
}
