namespace StreamEvt.Files.Cells;

/// <summary>Which columns hold a row's time, and in what form. -1 is no column.</summary>
internal sealed record TimeColumns(int Date)
{
    /// <summary>Null where the date is text, or is given by its parts.</summary>
    public NumericTime? Numeric { get; init; }

    /// <summary>The columns of the month, day, hour, minute and second, when <see cref="Date"/> is the year.</summary>
    public int[]? Parts { get; init; }

    /// <summary>The year of the first row, where no column holds one. <see cref="Date"/> is then the day of the year.</summary>
    public int? FirstYear { get; init; }

    /// <summary>A column of times of day.</summary>
    public int Clock { get; init; } = -1;

    /// <summary>How many digits a time of day has when it is a bare number: 2, 4 or 6.</summary>
    public int ClockDigits { get; init; } = 2;

    /// <summary>A column of minutes, where <see cref="Clock"/> holds only the hour.</summary>
    public int Minute { get; init; } = -1;

    /// <summary>A column of zone abbreviations.</summary>
    public int Zone { get; init; } = -1;

    public DateOrder Order { get; init; }

    public bool IsText => Numeric is null && Parts is null;

    public int[] All =>
        [
            .. new[] { Date }
                .Concat(Parts ?? [])
                .Append(Clock)
                .Append(Minute)
                .Append(Zone)
                .Where(column => column >= 0)
                .Distinct(),
        ];
}
