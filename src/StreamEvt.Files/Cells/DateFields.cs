using StreamEvt.Json;

namespace StreamEvt.Files.Cells;

/// <summary>The numbers of a date in the order in which they are written, and its month if that is named.</summary>
internal struct DateFields
{
    private const int MostDigits = 4;

    private Field first;
    private Field second;
    private Field third;
    private int numbers;
    private int namedMonth;

    public readonly bool IsFull => numbers + (namedMonth > 0 ? 1 : 0) >= 3;

    public bool TryAddNumber(ReadOnlySpan<char> digits)
    {
        if (digits.Length > MostDigits)
        {
            return false;
        }

        var field = new Field(int.Parse(digits, provider: null), digits.Length);
        switch (numbers)
        {
            case 0:
                first = field;
                break;
            case 1:
                second = field;
                break;
            default:
                third = field;
                break;
        }

        numbers++;
        return true;
    }

    /// <summary>False for 0, which is no month, and for a second month.</summary>
    public bool TryNameMonth(int month)
    {
        if (month == 0 || namedMonth > 0)
        {
            return false;
        }

        namedMonth = month;
        return true;
    }

    /// <param name="order">Settles three numbers, unless a year of four digits overrules it.</param>
    /// <param name="mayOmitDay">
    /// Whether two numbers may be a year and a month, as in 2024-01 but not in 2024.01.
    /// </param>
    /// <param name="midnight">The start of the day, in ticks.</param>
    public readonly bool TryResolve(DateOrder order, bool mayOmitDay, out long midnight)
    {
        var startsWithYear = first.Digits == 4;
        var (year, month, day) = (numbers, namedMonth) switch
        {
            (3, 0) when startsWithYear || (order == DateOrder.Ymd && third.Digits < 4) => (
                first,
                second.Value,
                third.Value
            ),
            (3, 0) when order == DateOrder.Mdy => (third, first.Value, second.Value),
            (3, 0) => (third, second.Value, first.Value),
            (2, > 0) when startsWithYear => (first, namedMonth, second.Value),
            (2, > 0) => (second, namedMonth, first.Value),
            (2, 0) when startsWithYear && second.Digits == 2 && mayOmitDay => (first, second.Value, 1),
            (1, > 0) when startsWithYear => (first, namedMonth, 1),
            _ => default,
        };
        midnight = 0;
        var fullYear = year.Digits == 2 ? TextTime.FullYear(year.Value) : year.Value;
        return year.Digits is 2 or 4 && IsoTime.TryDate(fullYear, month, day, out midnight);
    }

    private readonly record struct Field(int Value, int Digits);
}
