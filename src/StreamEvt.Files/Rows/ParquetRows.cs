using Parquet;
using Parquet.Schema;

namespace StreamEvt.Files.Rows;

/// <summary>The rows of a Parquet file, one row group at a time. Lists, and columns of other types than numbers, times and text, are left empty.</summary>
internal sealed class ParquetRows : RowSource
{
    private const long MostRowsInAGroup = 1 << 27;

    private readonly Stream stream;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private Func<int, object?>?[] columns = [];
    private int group,
        row,
        rows;

    public ParquetRows(Stream stream, string file)
        : base(file)
    {
        (this.stream, reader) = (stream, ParquetReader.CreateAsync(stream).GetAwaiter().GetResult());
        fields = reader.Schema.GetDataFields();
    }

    public string[] Names => [.. fields.Select(column => string.Join('.', column.Path.ToList()))];

    public override bool Next()
    {
        if (row == rows)
        {
            return false;
        }

        Clear();
        Line++;
        for (var column = 0; column < columns.Length; column++)
        {
            SetCell(column, Wanted?.Contains(column) == false ? "" : SheetRows.ToText(columns[column]?.Invoke(row)));
        }

        row++;
        return true;
    }

    public override bool Fill()
    {
        if (group == reader.RowGroupCount)
        {
            return false;
        }

        using var part = reader.OpenRowGroupReader(group++);
        if (part.RowCount is < 0 or > MostRowsInAGroup)
        {
            throw new InputException(File, 0, $"a row group has more than {MostRowsInAGroup:N0} rows.");
        }

        (row, rows) = (0, (int)part.RowCount);
        columns =
        [
            .. fields.Select(
                (field, column) =>
                    field.MaxRepetitionLevel > 0 || Wanted?.Contains(column) == false ? null : Load(part, field)
            ),
        ];
        return true;
    }

    public override void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        stream.Dispose();
    }

    private Func<int, object?>? Load(ParquetRowGroupReader part, DataField field)
    {
        if (field.ClrType != typeof(string) && field.ClrType != typeof(ReadOnlyMemory<char>))
        {
            return Load<double>(part, field)
                ?? Load<float>(part, field)
                ?? Load<long>(part, field)
                ?? Load<int>(part, field)
                ?? Load<short>(part, field)
                ?? Load<sbyte>(part, field)
                ?? Load<byte>(part, field)
                ?? Load<ushort>(part, field)
                ?? Load<uint>(part, field)
                ?? Load<ulong>(part, field)
                ?? Load<decimal>(part, field)
                ?? Load<bool>(part, field)
                ?? Load<DateTime>(part, field)
                ?? Load<DateOnly>(part, field);
        }

        var texts = new string?[rows];
        part.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
        return index => texts[index];
    }

    private Func<int, object?>? Load<T>(ParquetRowGroupReader part, DataField field)
        where T : struct
    {
        if (field.ClrType != typeof(T))
        {
            return null;
        }

        if (field.MaxDefinitionLevel == 0)
        {
            var required = new T[rows];
            part.ReadAsync(field, required.AsMemory()).AsTask().GetAwaiter().GetResult();
            return index => required[index];
        }

        var optional = new T?[rows];
        part.ReadAsync(field, optional.AsMemory()).AsTask().GetAwaiter().GetResult();
        return index => optional[index];
    }
}
