using Parquet;
using Parquet.Schema;

namespace StreamEvt.Files.Rows;

/// <summary>
/// The rows of a Parquet file, one row group at a time. Lists, and columns of other types than numbers, times and text,
/// are left empty.
/// </summary>
internal sealed class ParquetRows : RowSource
{
    private const long MostRowsInAGroup = 1 << 27;

    private readonly Stream stream;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private Func<int, object?>?[] columns = [];
    private int nextGroup;
    private int row;
    private int rows;

    public ParquetRows(Stream stream, string file)
        : base(file)
    {
        this.stream = stream;
        reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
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
            SetCell(column, IsWanted(column) ? TypedCell.ToText(columns[column]?.Invoke(row)) : "");
        }

        row++;
        return true;
    }

    public override bool Fill()
    {
        if (nextGroup == reader.RowGroupCount)
        {
            return false;
        }

        using var part = reader.OpenRowGroupReader(nextGroup);
        nextGroup++;
        if (part.RowCount is < 0 or > MostRowsInAGroup)
        {
            throw new InputException(File, 0, $"a row group has more than {MostRowsInAGroup:N0} rows.");
        }

        row = 0;
        rows = (int)part.RowCount;
        columns = [.. fields.Select((field, column) => IsWanted(column) && !IsList(field) ? Load(part, field) : null)];
        return true;
    }

    public override void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        stream.Dispose();
    }

    private static bool IsList(DataField field) => field.MaxRepetitionLevel > 0;

    private static bool IsText(DataField field) =>
        field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);

    private bool IsWanted(int column) => Wanted is null || Wanted.Contains(column);

    /// <summary>A column's cells by their row in the group; null for a type that is not read.</summary>
    private Func<int, object?>? Load(ParquetRowGroupReader part, DataField field)
    {
        if (!IsText(field))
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
