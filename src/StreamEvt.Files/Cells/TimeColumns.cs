namespace StreamEvt.Files.Cells;

/// <summary>Which columns hold a row's time, and in what form. -1 is no column.</summary>
internal sealed record TimeColumns(int Date)
{
    /// <summary>Null where the date is text, or is given by its parts.</summary>
    public NumericTime? Numeric { get; init; }

    /// <summary>The columns of the month, day, hour, minute and second, when <see cref="Date"/> is the year.</summary>
    public int[]? Parts { get; init; }

    /// <summary>The months in what the first of <see cref="Parts"/> counts: 3 for quarters, and 6 for halves.</summary>
    public int MonthsInAPart { get; init; } = 1;

    /// <summary>The year of the first row, where no column holds one. <see cref="Date"/> is then the day of the year.</summary>
    public int? FirstYear { get; init; }

    /// <summary>A column of times of day.</summary>
    public int Clock { get; init; } = -1;

    /// <summary>How many digits a time of day has when it is a bare number: 2, 4 or 6.</summary>
    public int ClockDigits { get; init; } = 2;

    /// <summary>A column of minutes, where <see cref="Clock"/> holds only the hour.</summary>
    public int Minute { get; init; } = -1;

    /// <summary>A column of AM and PM.</summary>
    public int HalfOfDay { get; init; } = -1;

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
                .Append(HalfOfDay)
                .Append(Zone)
                .Where(column => column >= 0)
                .Distinct(),
        ];

    /// <summary>The same form, so many columns to the right.</summary>
    public TimeColumns MovedBy(int places)
    {
        int Moved(int column) => column < 0 ? column : column + places;
        return this with
        {
            Date = Moved(Date),
            Parts = Parts is null ? null : Array.ConvertAll(Parts, Moved),
            Clock = Moved(Clock),
            Minute = Moved(Minute),
            HalfOfDay = Moved(HalfOfDay),
        };
    }
}
