using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Cells;

/// <summary>Reads one covariate of each row. One that cannot be read is missing, and the row is kept.</summary>
internal sealed class CovariateReader(
    int column,
    string label,
    bool isDirection,
    ValueReader numbers,
    Action<string> warn
)
{
    // Some vanes count on past 360. Further out lie codes, such as 990 for a variable wind.
    private const double LargestAngle = 720;

    private long faults;

    public string Label => label;

    /// <summary>Whether any row so far had a number.</summary>
    public bool HasValues { get; private set; }

    public double Read(RowSource row)
    {
        if (!numbers.TryRead(row[column], out var value, out _))
        {
            return Report(row, "a number");
        }

        if (isDirection && Math.Abs(value) > LargestAngle)
        {
            return Report(row, "an angle in degrees");
        }

        HasValues |= double.IsFinite(value);
        return double.IsFinite(value) ? value : double.NaN;
    }

    private double Report(RowSource row, string expected)
    {
        faults++;
        if (long.IsPow2(faults) && faults is 1 or > 1000)
        {
            var count = faults > 1 ? $"{Show.Count(faults)} so far" : "not all such cells are shown";
            var cause =
                $"{InputException.Quote(row[column])} in {label} is not {expected}, "
                + $"so the reading is used without it ({count}).";
            warn(InputException.Describe(row.File, row.Line, cause));
        }

        return double.NaN;
    }
}
