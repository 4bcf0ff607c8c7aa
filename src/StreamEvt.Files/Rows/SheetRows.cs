using System.Globalization;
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
            if (
                sheet is null
                    ? reader.FieldCount > 0
                    : sheet.Equals(reader.Name, StringComparison.OrdinalIgnoreCase) || sheet == $"{names.Count}"
            )
            {
                return;
            }
        } while (reader.NextResult());
        reader.Dispose();
        throw new InputException(
            file,
            0,
            sheet is null
                ? "the workbook is empty."
                : $"there is no sheet '{sheet}'. The sheets are: {string.Join(", ", names)}."
        );
    }

    public string Description =>
        $"sheet '{reader.Name}'{(reader.ResultsCount > 1 ? $" of {reader.ResultsCount} (--sheet chooses)" : "")}";

    /// <summary>A typed cell as the text that the general rules read.</summary>
    public static string ToText(object? cell) =>
        cell switch
        {
            DateTime { Year: < 1900 or 1904, DayOfYear: 1 or >= 364 } clock when clock.Year > 1898 => clock.ToString(
                "HH:mm:ss.FFF",
                CultureInfo.InvariantCulture
            ),
            DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture),
            DateTimeOffset time => time.ToString("O", CultureInfo.InvariantCulture),
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            TimeSpan clock => string.Create(
                CultureInfo.InvariantCulture,
                $"{(int)clock.TotalHours:00}:{clock:mm\\:ss\\.fff}"
            ),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };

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
            SetCell(column, ToText(reader.GetValue(column)));
        }

        return true;
    }

    public override bool Fill() => false;

    public override void Dispose() => reader.Dispose();
}
