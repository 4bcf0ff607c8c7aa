using ParquetSharp;

namespace StreamEvt.Files.Rows;

/// <summary>The rows of a Parquet file, a few thousand at a time. Lists are left empty.</summary>
internal sealed class ParquetRows : RowSource
{
    private const int BatchLength = 4096;

    private readonly ParquetFileReader reader;
    private readonly ColumnDescriptor[] fields;
    private readonly int groups;
    private RowGroupReader? group;
    private ParquetColumn?[] columns = [];
    private string[]?[] batch = [];
    private int nextGroup;
    private long rowsLeftInGroup;
    private int row;
    private int rows;

    public ParquetRows(Stream stream, string file)
        : base(file)
    {
        reader = new(stream, leaveOpen: true);
        groups = reader.FileMetaData.NumRowGroups;
        fields = [.. Enumerable.Range(0, reader.FileMetaData.NumColumns).Select(reader.FileMetaData.Schema.Column)];
    }

    public string[] Names => Array.ConvertAll(fields, NameOf);

    public override bool Next()
    {
        if (row == rows)
        {
            return false;
        }

        Clear();
        Line++;
        for (var column = 0; column < batch.Length; column++)
        {
            SetCell(column, batch[column]?[row]);
        }

        row++;
        return true;
    }

    public override bool Fill()
    {
        while (rowsLeftInGroup <= 0)
        {
            if (nextGroup == groups)
            {
                return false;
            }

            OpenNextGroup();
        }

        row = 0;
        rows = (int)Math.Min(BatchLength, rowsLeftInGroup);
        rowsLeftInGroup -= rows;
        batch = [.. columns.Select((cells, column) => IsWanted(column) ? cells?.Read(rows) : null)];
        return true;
    }

    public override void Dispose()
    {
        CloseGroup();
        reader.Dispose();
    }

    private static string NameOf(ColumnDescriptor column)
    {
        using var path = column.Path;
        return path.ToDotString();
    }

    private bool IsWanted(int column) => Wanted is null || Wanted.Contains(column);

    private void OpenNextGroup()
    {
        CloseGroup();
        var next = reader.RowGroup(nextGroup);
        group = next;
        nextGroup++;
        rowsLeftInGroup = next.MetaData.NumRows;
        columns = new ParquetColumn?[fields.Length];
        foreach (var (column, field) in fields.Index())
        {
            var isList = field.MaxRepetitionLevel > 0;
            columns[column] = IsWanted(column) && !isList ? new(next.Column(column), field) : null;
        }

        // With no column to run out, nothing would show that a count of rows is damaged.
        rowsLeftInGroup = columns.Any(column => column is not null) ? rowsLeftInGroup : 0;
    }

    private void CloseGroup()
    {
        foreach (var column in columns)
        {
            column?.Dispose();
        }

        columns = [];
        group?.Dispose();
        group = null;
    }
}
