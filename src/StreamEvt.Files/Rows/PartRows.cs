using StreamEvt.Files.Containers;

namespace StreamEvt.Files.Rows;

/// <summary>The rows of a folder's Parquet files, one after another, each with the cells that its folders give it.</summary>
internal sealed class PartRows : RowSource
{
    private readonly PartFolder folder;
    private Stream? stream;
    private ParquetRows? rows;
    private string[] partition = [];
    private int storedColumns;
    private int nextPart;

    public PartRows(PartFolder folder, string file)
        : base(file)
    {
        this.folder = folder;
        Names = OpenNextPart();
    }

    public string[] Names { get; }

    public double Progress => (nextPart - 1.0) / folder.Parts.Length;

    public override bool Next()
    {
        if (rows?.Next() is not true)
        {
            return false;
        }

        Clear();
        Line++;
        for (var column = 0; column < Names.Length; column++)
        {
            SetCell(column, column < storedColumns ? rows[column] : partition[column - storedColumns]);
        }

        return true;
    }

    public override bool Fill()
    {
        rows?.Wanted = Wanted;
        while (rows?.Fill() is not true)
        {
            if (nextPart == folder.Parts.Length)
            {
                return false;
            }

            if (!OpenNextPart().SequenceEqual(Names))
            {
                var part = Path.GetRelativePath(File, folder.Parts[nextPart - 1]);
                throw new InputException(File, 0, $"{part} has other columns than the first part. Name the files.");
            }
        }

        return true;
    }

    public override void Dispose()
    {
        rows?.Dispose();
        stream?.Dispose();
        rows = null;
    }

    /// <summary>Gives the names of its columns.</summary>
    private string[] OpenNextPart()
    {
        Dispose();
        var part = folder.Parts[nextPart];
        nextPart++;
        stream = Disk.OpenShared(part);
        rows = new(stream, File) { Wanted = Wanted };
        var stored = rows.Names;
        var given = Array.FindAll(folder.PartitionOf(part), cell => !stored.Contains(cell.Name));
        storedColumns = stored.Length;
        partition = [.. given.Select(cell => cell.Cell)];
        return [.. stored, .. given.Select(cell => cell.Name)];
    }
}
