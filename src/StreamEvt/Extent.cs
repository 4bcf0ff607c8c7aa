using System.Globalization;

namespace StreamEvt;

/// <summary>A length along a stream: a count of readings, a duration, or calendar months.</summary>
public readonly record struct Extent
{
    private const long TicksPerMonth = TimeSpan.TicksPerDay * 36525 / 1200;
    private const long LongestDays = 3_000_000;

    private static readonly (string Suffix, long Ticks)[] Units =
    [
        ("d", TimeSpan.TicksPerDay),
        ("h", TimeSpan.TicksPerHour),
        ("min", TimeSpan.TicksPerMinute),
        ("s", TimeSpan.TicksPerSecond),
        ("ms", TimeSpan.TicksPerMillisecond),
        ("m", TimeSpan.TicksPerMinute),
        ("w", 7 * TimeSpan.TicksPerDay),
    ];

    private Extent(int count, long ticks, int months)
    {
        Readings = count;
        Ticks = ticks;
        CalendarMonths = months;
    }

    /// <summary>The number of readings, or null for a length of time.</summary>
    public int? Count => Ticks == 0 ? Readings : null;

    /// <summary>The length of time, or null for a count. A month counts as a twelfth of 365.25 days.</summary>
    public TimeSpan? Duration => Ticks == 0 ? null : TimeSpan.FromTicks(Ticks);

    internal int Readings { get; }

    internal long Ticks { get; }

    internal int CalendarMonths { get; }

    /// <summary>The same as <see cref="Of(int)"/>, so that <c>Window = 5000</c> can be written.</summary>
    public static implicit operator Extent(int readings) => Of(readings);

    /// <summary>The same as <see cref="Of(TimeSpan)"/>.</summary>
    public static implicit operator Extent(TimeSpan duration) => Of(duration);

    /// <summary>A count of readings, at least 1.</summary>
    public static Extent Of(int readings)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(readings, 1);
        return new(readings, 0, 0);
    }

    /// <summary>A positive length of time.</summary>
    public static Extent Of(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(duration, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(duration.TotalDays, LongestDays, nameof(duration));
        return new(0, duration.Ticks, 0);
    }

    /// <summary>Calendar months, at least 1. Blocks of this length start on the first of a month, in UTC.</summary>
    public static Extent Months(int months)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(months, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(months, LongestDays / 31);
        return new(0, months * TicksPerMonth, months);
    }

    /// <summary>
    /// Reads a count such as <c>5000</c>, or a number with one of the units ms, s, min, h, d, w, mo and y.
    /// </summary>
    /// <exception cref="FormatException">The text is neither.</exception>
    public static Extent Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var trimmed = text.Trim().ToLowerInvariant();
        var digits = trimmed.AsSpan().TrimEnd("abcdefghijklmnopqrstuvwxyz");
        var unit = trimmed[digits.Length..];
        var isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (isNumber && number > 0 && InUnit(number, unit) is { } extent)
        {
            return extent;
        }

        throw new FormatException(
            $"'{text}' is neither a count such as 5000 nor a duration such as 90d "
                + "(units: ms, s, min, h, d, w, mo, y)."
        );
    }

    /// <summary>The form that <see cref="Parse"/> reads.</summary>
    public override string ToString()
    {
        if (Ticks == 0)
        {
            return Readings.ToString(CultureInfo.InvariantCulture);
        }

        if (CalendarMonths > 0)
        {
            return CalendarMonths % 12 == 0 ? $"{CalendarMonths / 12}y" : $"{CalendarMonths}mo";
        }

        foreach (var (suffix, ticks) in Units)
        {
            if (Ticks % ticks == 0)
            {
                return $"{Ticks / ticks}{suffix}";
            }
        }

        return string.Create(CultureInfo.InvariantCulture, $"{(double)Ticks / TimeSpan.TicksPerMillisecond}ms");
    }

    /// <summary>The length in readings that come <paramref name="interval"/> ticks apart.</summary>
    internal double InReadings(double interval) => Ticks == 0 ? Readings : Ticks / interval;

    internal void ThrowIfEmpty(string name)
    {
        if (this == default)
        {
            throw new ArgumentException("An extent is made with Extent.Of, Extent.Months or Extent.Parse.", name);
        }
    }

    /// <summary>Null if the unit is unknown, or the length is out of range.</summary>
    private static Extent? InUnit(double number, string unit)
    {
        if (unit.Length == 0)
        {
            return double.IsInteger(number) && number <= int.MaxValue ? Of((int)number) : null;
        }

        var months = unit switch
        {
            "y" => number * 12,
            "mo" => number,
            _ => 0,
        };
        var ticks =
            months > 0 ? months * TicksPerMonth : number * Array.Find(Units, known => known.Suffix == unit).Ticks;
        if (ticks is not (>= 1 and < LongestDays * 0.98 * TimeSpan.TicksPerDay))
        {
            return null;
        }

        var isWholeMonths = months >= 1 && double.IsInteger(months);
        return isWholeMonths ? Months((int)months) : Of(TimeSpan.FromTicks((long)Math.Round(ticks)));
    }
}
