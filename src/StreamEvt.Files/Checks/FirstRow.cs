using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Checks;

/// <summary>A header of numbers, such as the codes of channels, has the shape of a row. Only its values give it away.</summary>
internal static class FirstRow
{
    private const int FewestRows = 20;
    private const int FewestColumns = 3;
    private const int ColumnsJudged = 50;

    /// <summary>Whether in most columns it stands further from the other rows than they span.</summary>
    public static bool MayBeHeader(Header header)
    {
        if (header.HasNames || header.Data.Count < FewestRows || header.Width < FewestColumns)
        {
            return false;
        }

        var columns = header.Columns.Take(ColumnsJudged).ToList();
        return 2 * columns.Count(column => StandsApart(header, column)) > columns.Count;
    }

    private static bool StandsApart(Header header, int column)
    {
        var numbers = header.Data.ConvertAll(row => Numbers.WithEitherMark(row[column]));
        var others = numbers[1..].FindAll(number => double.IsFinite(number) && !ValueReader.IsNines(number));
        if (others.Count == 0 || ValueReader.IsNines(numbers[0]))
        {
            return false;
        }

        var (least, most) = (others.Min(), others.Max());
        return Math.Max(least - numbers[0], numbers[0] - most) > most - least;
    }
}
