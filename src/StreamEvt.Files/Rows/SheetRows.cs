using System.Text;
using ExcelDataReader;

namespace StreamEvt.Files.Rows;

/// <summary>The rows of one sheet of a workbook.</summary>
internal sealed class SheetRows : RowSource
{
    private readonly IExcelDataReader reader;

    public SheetRows(Stream stream, string? sheet, string file)
        : base(file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = ExcelReaderFactory.CreateReader(stream);
        var names = new List<string>();
        do
        {
            names.Add(reader.Name);
            if (sheet is null ? reader.FieldCount > 0 : IsCurrent(sheet, number: names.Count))
            {
                return;
            }
        } while (reader.NextResult());
        reader.Dispose();
        var cause = sheet is null
            ? "the workbook is empty."
            : $"there is no sheet '{sheet}'. The sheets are: {string.Join(", ", names)}.";
        throw new InputException(file, 0, cause);
    }

    public string Description =>
        $"sheet '{reader.Name}'{(reader.ResultsCount > 1 ? $" of {reader.ResultsCount} (--sheet chooses)" : "")}";

    public override bool Next()
    {
        if (!reader.Read())
        {
            return false;
        }

        Clear();
        Line++;
        for (var column = 0; column < reader.FieldCount; column++)
        {
            SetCell(column, TypedCell.ToText(reader.GetValue(column)));
        }

        return true;
    }

    public override bool Fill() => false;

    public override void Dispose() => reader.Dispose();

    private bool IsCurrent(string sheet, int number) =>
        sheet.Equals(reader.Name, StringComparison.OrdinalIgnoreCase) || sheet == $"{number}";
}
