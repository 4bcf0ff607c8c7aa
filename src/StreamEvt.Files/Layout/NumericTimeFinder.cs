using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the way in which a column of numbers writes times, from their size and the column's name.</summary>
internal sealed class NumericTimeFinder(Header header, int column)
{
    private bool IsNamedAsDate => TimeNames.IsDate(header.Plain(column));

    private bool MayBeMonths => IsNamedAsDate || header.Plain(column) is "" or "month" or "time" or "period";

    /// <summary>The first rule that fits settles it; null if none does.</summary>
    public NumericTime? Find() =>
        CompactDigits() ?? CountSince1970() ?? YearAndMonth() ?? ShortDate() ?? DecimalYear() ?? SpreadsheetSerial();

    private NumericTime? CompactDigits() => Reads(NumericTime.Compact) ? NumericTime.Compact : null;

    /// <summary>The median count settles the unit.</summary>
    private NumericTime? CountSince1970()
    {
        if (!IsWithin(1e8m, 1e19m) && !IsWithin(-1e19m, -1e8m))
        {
            return null;
        }

        var sizes = header.Cells(column).Select(cell => Math.Abs(NumericTime.Number(cell) ?? 0)).Order().ToList();
        return NumericTime.SinceEpoch(sizes[sizes.Count / 2]);
    }

    private NumericTime? YearAndMonth() =>
        MayBeMonths && IsWithin(1700_00, 2099_12) && Reads(NumericTime.YearMonth) ? NumericTime.YearMonth : null;

    private NumericTime? ShortDate()
    {
        var hasSixDigits = header.Mostly(column, cell => cell.Length == 6);
        return IsNamedAsDate && hasSixDigits && Reads(NumericTime.ShortDate) ? NumericTime.ShortDate : null;
    }

    /// <summary>Years before 1600 are believed only of a column that is named as the year.</summary>
    private NumericTime? DecimalYear()
    {
        var earliest = TimeNames.Year.Contains(header.Plain(column)) ? 1000 : 1600;
        return IsWithin(earliest, 2199) ? NumericTime.DecimalYear : null;
    }

    /// <summary>Days from 1927 to 2119.</summary>
    private NumericTime? SpreadsheetSerial() => IsWithin(10_000, 80_000) ? NumericTime.Serial : null;

    private bool Reads(NumericTime form) => header.Mostly(column, cell => form.Read(cell) is not null);

    private bool IsWithin(decimal least, decimal most) => header.IsMostlyWithin(column, least, most);
}
