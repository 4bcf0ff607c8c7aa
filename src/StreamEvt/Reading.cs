namespace StreamEvt;

/// <summary>One measurement of one series.</summary>
public readonly record struct Reading
{
    /// <summary>The key of a reading that names no series.</summary>
    public const string DefaultKey = "value";

    private const ulong LatestTicks = 3_155_378_975_999_999_999;

    private readonly string? key;
    private readonly ushort rotations;

    /// <summary>Makes a reading of the series <paramref name="key"/>.</summary>
    /// <param name="key">The series.</param>
    /// <param name="time">When it was measured; null where position stands in for time.</param>
    /// <param name="value">The value, in any unit. NaN and infinities are counted as missing.</param>
    public Reading(string key, DateTimeOffset? time, double value)
    {
        ArgumentNullException.ThrowIfNull(key);
        this.key = key;
        Ticks = Clock.ToTicks(time);
        Value = value;
    }

    /// <summary>Makes a reading with the default key and no time.</summary>
    public Reading(double value) => Value = value;

    /// <summary>The series that the reading belongs to.</summary>
    public string Key
    {
        get => key ?? DefaultKey;
        init => key = value;
    }

    /// <summary>When it was measured, in UTC; null where position stands in for time.</summary>
    public DateTimeOffset? Time
    {
        get => Clock.ToTime(Ticks);
        init => Ticks = Clock.ToTicks(value);
    }

    /// <summary>The value. NaN and infinities mean that it is missing.</summary>
    public double Value { get; init; }

    /// <summary>
    /// What was measured with it, in the order of <see cref="MonitorOptions.Covariates"/>. One that is NaN or left out is
    /// missing, and the reading is then judged without it.
    /// </summary>
    public IReadOnlyList<double>? Covariates { get; init; }

    /// <summary>The line of the source, from 1, for messages; 0 where there is none.</summary>
    public int Line { get; init; }

    /// <summary>
    /// How often the source has begun a new file in this run, modulo 65,536. Readings without times are known by their
    /// place in their file, which this starts anew.
    /// </summary>
    public int Rotations
    {
        get => rotations;
        init => rotations = unchecked((ushort)value);
    }

    /// <summary>Whether the true value is only known to be at least <see cref="Value"/>.</summary>
    public bool IsCensored { get; init; }

    /// <summary>Whether the source could not read the value. Such a reading is counted and never learnt.</summary>
    public bool IsRejected { get; init; }

    /// <summary><see cref="Time"/> as UTC ticks, and zero where there is none: the cheap form, for sources of many readings.</summary>
    public long Ticks
    {
        get;
        init => field = (ulong)value <= LatestTicks ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }
}
