namespace StreamEvt.Files.Containers;

/// <summary>Opens what a path names.</summary>
internal static class Disk
{
    /// <exception cref="InputException">It is neither a file nor a folder of Parquet files.</exception>
    public static Stream Open(string path)
    {
        if (Directory.Exists(path))
        {
            return new PartFolder(path);
        }

        return File.Exists(path) ? OpenShared(path) : throw new InputException(path, 0, "there is no such file.");
    }

    /// <summary>A logger may go on writing the file, or rotate it, while it is read.</summary>
    public static FileStream OpenShared(string path) =>
        new(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 1 << 12,
            FileOptions.SequentialScan
        );
}
