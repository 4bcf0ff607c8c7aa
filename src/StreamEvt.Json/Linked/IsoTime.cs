using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Json;

/// <summary>
/// Reads ISO 8601 dates and times, from UTF-16 or UTF-8, many times faster than the framework's general parser.
/// </summary>
internal struct IsoTime
{
    private const int DateLength = 10;
    private const int LengthToMinutes = 16;
    private const int LengthToSeconds = 19;

    // Most rows have the date of the row before. It is kept as yyyyMMdd + 1, so that zero is no date.
    private long lastDate;
    private long lastDateTicks;

    // On a fast feed most have its minute too.
    private Vector256<ushort> lastMinute;
    private long lastMinuteTicks;

    /// <summary>
    /// Reads <c>yyyy-MM-dd</c>, then perhaps <c>THH:mm[:ss[.f]]</c> and a zone. Without a zone the ticks are local.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    public bool TryParse<T>(ReadOnlySpan<T> text, out long ticks, out bool hasZone)
        where T : unmanaged, IBinaryInteger<T>
    {
        ticks = 0;
        hasZone = false;
        if (text.Length < LengthToMinutes)
        {
            var isDate = text.Length == DateLength && TryReadDate(text);
            ticks = isDate ? lastDateTicks : 0;
            return isDate;
        }

        var isSameMinute = UpToMinutes(text) == lastMinute && lastMinuteTicks > 0;
        if (!isSameMinute && !TryReadMinute(text))
        {
            return false;
        }

        var hasSeconds = text.Length >= LengthToSeconds && At(text, LengthToMinutes) == ':';
        var second = hasSeconds ? Pair(text, 17) : 0;
        if ((uint)second > 59)
        {
            return false;
        }

        ticks = lastMinuteTicks + second * TimeSpan.TicksPerSecond;
        var position = hasSeconds ? LengthToSeconds : LengthToMinutes;
        if (hasSeconds && position < text.Length && At(text, position) == '.')
        {
            position = AddFraction(text, position + 1, ref ticks);
        }

        hasZone = position < text.Length;
        if (!hasZone)
        {
            return true;
        }

        return At(text, position) == 'Z' ? position + 1 == text.Length : TryShift(text[position..], ref ticks);
    }

    public static bool TryDate(int year, int month, int day, out long ticks)
    {
        var valid =
            year is >= 1 and <= 9998 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        ticks = valid ? new DateTime(year, month, day).Ticks : 0;
        return valid;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ushort> UpToMinutes<T>(ReadOnlySpan<T> text)
        where T : unmanaged =>
        typeof(T) == typeof(byte)
            ? Vector256.WidenLower(Vector128.Create(MemoryMarshal.Cast<T, byte>(text)).ToVector256())
            : Vector256.Create(MemoryMarshal.Cast<T, ushort>(text));

    /// <summary>Leaves the start of the minute in <see cref="lastMinuteTicks"/>.</summary>
    [MethodImpl(HotPath.Options)]
    private bool TryReadMinute<T>(ReadOnlySpan<T> text)
        where T : unmanaged, IBinaryInteger<T>
    {
        if (!TryReadDate(text) || At(text, DateLength) is not ('T' or ' ') || At(text, 13) != ':')
        {
            return false;
        }

        var hour = Pair(text, 11);
        var minute = Pair(text, 14);
        if ((uint)hour > 23 || (uint)minute > 59)
        {
            return false;
        }

        lastMinute = UpToMinutes(text);
        lastMinuteTicks = lastDateTicks + (hour * 60 + minute) * TimeSpan.TicksPerMinute;
        return true;
    }

    /// <summary>Leaves the date's midnight in <see cref="lastDateTicks"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadDate<T>(ReadOnlySpan<T> text)
        where T : unmanaged, IBinaryInteger<T>
    {
        if (text.Length < DateLength || At(text, 4) != '-' || At(text, 7) != '-')
        {
            return false;
        }

        var (century, year, month, day) = (Pair(text, 0), Pair(text, 2), Pair(text, 5), Pair(text, 8));
        if ((century | year | month | day) < 0)
        {
            return false;
        }

        var date = ((century * 100 + year) * 100 + month) * 100 + day + 1;
        if (date == lastDate)
        {
            return true;
        }

        if (!TryDate(century * 100 + year, month, day, out var midnight))
        {
            return false;
        }

        lastDate = date;
        lastDateTicks = midnight;
        return true;
    }

    /// <summary>Adds the decimals of a second, and returns the position after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int AddFraction<T>(ReadOnlySpan<T> text, int position, ref long ticks)
        where T : unmanaged, IBinaryInteger<T>
    {
        var unit = TimeSpan.TicksPerSecond / 10;
        while (position < text.Length && (uint)(At(text, position) - '0') <= 9)
        {
            ticks += unit * (At(text, position) - '0');
            unit /= 10;
            position++;
        }

        return position;
    }

    /// <summary>Takes an offset such as +01, +0100 or +01:00 off the ticks.</summary>
    private static bool TryShift<T>(ReadOnlySpan<T> zone, ref long ticks)
        where T : unmanaged, IBinaryInteger<T>
    {
        var hasKnownLength = zone.Length is 3 or 5 || (zone.Length == 6 && At(zone, 3) == ':');
        if (At(zone, 0) is not ('+' or '-') || !hasKnownLength)
        {
            return false;
        }

        var sign = At(zone, 0) == '-' ? -1 : 1;
        var hours = Pair(zone, 1);
        var minutes = zone.Length == 3 ? 0 : Pair(zone, zone.Length - 2);
        ticks -= sign * (hours * 60 + minutes) * TimeSpan.TicksPerMinute;
        return (uint)hours <= 14 && (uint)minutes <= 59 && ticks > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int At<T>(ReadOnlySpan<T> text, int position)
        where T : unmanaged, IBinaryInteger<T> => int.CreateTruncating(text[position]);

    /// <summary>Two digits, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pair<T>(ReadOnlySpan<T> text, int position)
        where T : unmanaged, IBinaryInteger<T>
    {
        var (tens, ones) = (At(text, position) - '0', At(text, position + 1) - '0');
        return (uint)tens <= 9 && (uint)ones <= 9 ? tens * 10 + ones : -1;
    }
}
