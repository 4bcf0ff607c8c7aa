using StreamEvt.Files.Containers;

namespace StreamEvt.Files;

/// <summary>Opens a small table that goes with the readings, and words its faults.</summary>
internal static class SideTable
{
    public static T Read<T>(string path, ReadOptions options, Func<Container, T> read)
    {
        if (!File.Exists(path))
        {
            var cause = Directory.Exists(path) ? "this is a folder, not a file." : "there is no such file.";
            throw new InputException(path, 0, cause);
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using var container = new Container(stream, path, options);
        try
        {
            return read(container);
        }
        catch (FormatException error)
        {
            throw new InputException(path, 0, error.Message, error);
        }
        catch (Exception error) when (Damage.MayCause(error))
        {
            throw container.Damaged(error);
        }
    }
}
