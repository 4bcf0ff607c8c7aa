using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace StreamEvt.Files.Rows;

/// <summary>The rows of one sheet of a workbook.</summary>
internal sealed partial class SheetRows : RowSource
{
    private readonly IExcelDataReader reader;
    private readonly string hint;

    public SheetRows(Stream stream, string? sheet, string file)
        : base(file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = ExcelReaderFactory.CreateReader(stream);
        hint = sheet is null ? " (--sheet chooses)" : "";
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
        $"sheet '{reader.Name}'{(reader.ResultsCount > 1 ? $" of {reader.ResultsCount}{hint}" : "")}";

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
            SetCell(column, TypedCell.ToText(ValueAt(column)));
        }

        return true;
    }

    public override bool Fill() => false;

    public override void Dispose() => reader.Dispose();

    /// <summary>A year or a day in a number format, outside its brackets and quotes.</summary>
    [GeneratedRegex(@"^(?:\[[^\]]*\]|""[^""]*""|[^\[""])*[yd]", RegexOptions.IgnoreCase)]
    private static partial Regex ShowsDate();

    /// <summary>
    /// A spreadsheet keeps a time of day on its day zero, at the end of 1899 or the start of 1904. Only the cell's format
    /// tells it from a true date.
    /// </summary>
    private object? ValueAt(int column)
    {
        var value = reader.GetValue(column);
        return
            value is DateTime { Year: 1899 or 1904 } time
            && !ShowsDate().IsMatch(reader.GetNumberFormatString(column) ?? "")
            ? time.TimeOfDay
            : value;
    }

    private bool IsCurrent(string sheet, int number) =>
        sheet.Equals(reader.Name, StringComparison.OrdinalIgnoreCase) || sheet == $"{number}";
}
