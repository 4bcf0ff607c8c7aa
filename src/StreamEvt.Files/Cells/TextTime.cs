using StreamEvt.Json;

namespace StreamEvt.Files.Cells;

/// <summary>Reads dates and times of day that are written with separators or month names.</summary>
internal static class TextTime
{
    // English, German, Dutch, French and Spanish, by the first letters that tell the months apart.
    private static readonly string[][] Months =
    [
        .. "jan jän ene|feb fév fev|mar mär mrz mrt maa|apr avr abr|may mai mei|jun juin|jul juil|aug aoû aou ago|sep|oct okt|nov|dec dez déc dic"
            .Split('|')
            .Select(names => names.Split(' ')),
    ];

    private static readonly string[] Fillers =
        "t st nd rd th of at de uhr mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday".Split(
            ' '
        );

    /// <summary>Reads a date, perhaps with a time of day and a zone. Without a zone the ticks are local.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DateOrder order, out long ticks, out bool hasZone)
    {
        (ticks, hasZone) = (0, false);
        if (text.Length is < 6 or > 64)
        {
            return false;
        }

        if (text.Length >= 13 && text[8] is 'T' or ' ' or '_' && !text[..8].ContainsAnyExceptInRange('0', '9'))
        {
            return TryParse($"{text[..4]}-{text[4..6]}-{text[6..8]}T{text[9..]}", order, out ticks, out hasZone);
        }

        Span<(int Value, int Digits)> parts = stackalloc (int, int)[3];
        var (count, month, clock, i) = (0, 0, 0L, 0);
        while (i < text.Length)
        {
            var rest = text[i..];
            var length = Run(rest);
            if (char.IsAsciiDigit(rest[0]) && (count + Math.Sign(month) >= 3 || rest[length..].StartsWith(':')))
            {
                // Only the year may follow the time of day, as in "Mon Jan 1 12:00:00 2024".
                var end =
                    count + Math.Sign(month) < 3 && rest.LastIndexOf(' ') is > 0 and var space ? space : rest.Length;
                var isClock = rest.Contains(':') || rest.Count('.') == 2 || (i > 0 && text[i - 1] is 'T' or 't');
                if (!isClock || !TryClock(rest[..end], out clock, out hasZone))
                {
                    return false;
                }

                length = end;
            }
            else if (char.IsAsciiDigit(rest[0]))
            {
                if (length > 4)
                {
                    return false;
                }

                parts[count++] = (int.Parse(rest[..length], provider: null), length);
            }
            else if (
                char.IsLetter(rest[0])
                && !IsFiller(rest[..length])
                && (month > 0 || (month = MonthOf(rest[..length])) == 0)
            )
            {
                return false;
            }
            else if (!char.IsLetter(rest[0]) && rest[0] is not ('-' or '/' or '.' or ' ' or ',' or '_'))
            {
                return false;
            }

            i += length;
        }

        var (a, b, c) = (parts[0], parts[1], parts[2]);
        var (year, inYear, day) = (count, month) switch
        {
            (3, 0) when a.Digits == 4 || (order == DateOrder.Ymd && c.Digits < 4) => (a, b.Value, c.Value),
            (3, 0) => order == DateOrder.Mdy ? (c, a.Value, b.Value) : (c, b.Value, a.Value),
            (2, > 0) => a.Digits == 4 ? (a, month, b.Value) : (b, month, a.Value),
            (2, 0) when a.Digits == 4 && b.Digits == 2 && text[4] is '-' or '/' => (a, b.Value, 1),
            (1, > 0) when a.Digits == 4 => (a, month, 1),
            _ => default,
        };
        if (
            year.Digits is not (2 or 4)
            || !IsoTime.TryDate(year.Digits == 2 ? FullYear(year.Value) : year.Value, inYear, day, out ticks)
        )
        {
            return false;
        }

        ticks += clock;
        return true;
    }

    /// <summary>Reads a time of day such as 18:30, 18.30.00, 183000 or 6:30 PM, up to 24:00. A zone after it is taken off the ticks.</summary>
    public static bool TryClock(ReadOnlySpan<char> text, out long ticks, out bool hasZone)
    {
        (ticks, hasZone) = (0, false);
        Span<int> parts = [0, 0, 0];
        var (count, digits) = (0, text.IsEmpty || !char.IsAsciiDigit(text[0]) ? 0 : Run(text));
        if (digits is 0 or 3 or 5 or > 6)
        {
            return false;
        }

        for (; count < 3 && !text.IsEmpty && char.IsAsciiDigit(text[0]); count++)
        {
            var length = Math.Min(2, Run(text));
            parts[count] = int.Parse(text[..length], provider: null);
            text = text[
                (length + (count < 2 && text[length..] is [':' or '.' or 'h', >= '0' and <= '9', ..] ? 1 : 0))..
            ];
        }

        if (count == 3 && text is ['.' or ',', >= '0' and <= '9', ..])
        {
            text = text[1..];
            for (
                var unit = TimeSpan.TicksPerSecond / 10;
                !text.IsEmpty && char.IsAsciiDigit(text[0]);
                text = text[1..], unit /= 10
            )
            {
                ticks += unit * (text[0] - '0');
            }
        }

        text = text.TrimStart();
        if (text is ['a' or 'A' or 'p' or 'P', 'm' or 'M', ..] && parts[0] is >= 1 and <= 12)
        {
            parts[0] = parts[0] % 12 + (text[0] is 'p' or 'P' ? 12 : 0);
            text = text[2..].TrimStart();
        }

        ticks += ((parts[0] * 60 + parts[1]) * 60 + parts[2]) * TimeSpan.TicksPerSecond;
        if (ticks > TimeSpan.TicksPerDay || parts[1] > 59 || parts[2] > 60)
        {
            return false;
        }

        if (text.IsEmpty || text is "Uhr" or "h")
        {
            return true;
        }

        var offset = Zones.Offset(text);
        (ticks, hasZone) = (ticks - offset.GetValueOrDefault().Ticks, true);
        return offset is not null;
    }

    /// <summary>Two-digit years run from 1950 to 2049.</summary>
    public static int FullYear(int year) => year >= 100 ? year : year + (year < 50 ? 2000 : 1900);

    public static int MonthOf(ReadOnlySpan<char> word)
    {
        for (var month = 0; month < 12 && word.Length <= 10; month++)
        {
            foreach (var name in Months[month])
            {
                if (word.StartsWith(name, StringComparison.OrdinalIgnoreCase))
                {
                    return month + 1;
                }
            }
        }

        return 0;
    }

    public static bool IsDate(string text) =>
        TryParse(text, DateOrder.Dmy, out _, out _)
        || TryParse(text, DateOrder.Mdy, out _, out _)
        || TryParse(text, DateOrder.Ymd, out _, out _);

    public static bool IsClock(string text) =>
        (text.Contains(':', StringComparison.Ordinal) || text.Count('.') == 2) && TryClock(text, out _, out _);

    private static bool IsFiller(ReadOnlySpan<char> word)
    {
        foreach (var filler in Fillers)
        {
            if (word.Equals(filler, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The length of the run of digits or of letters that the text starts with; 1 for anything else.</summary>
    private static int Run(ReadOnlySpan<char> text)
    {
        var length = 1;
        while (
            length < text.Length
            && (
                char.IsAsciiDigit(text[0])
                    ? char.IsAsciiDigit(text[length])
                    : char.IsLetter(text[0]) && char.IsLetter(text[length])
            )
        )
        {
            length++;
        }

        return length;
    }
}
