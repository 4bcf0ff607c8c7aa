namespace StreamEvt.Files.Cells;

/// <summary>Reads dates and times of day that are written with separators or month names.</summary>
internal static class TextTime
{
    private const int ShortestDate = 6;
    private const int LongestDate = 64;
    private const int LongestMonthName = 10;

    // English, German, Dutch, French and Spanish, by the first letters that tell the months apart.
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene"],
        ["feb", "fév", "fev"],
        ["mar", "mär", "mrz", "mrt", "maa"],
        ["apr", "avr", "abr"],
        ["may", "mai", "mei"],
        ["jun", "juin"],
        ["jul", "juil"],
        ["aug", "aoû", "aou", "ago"],
        ["sep"],
        ["oct", "okt"],
        ["nov"],
        ["dec", "dez", "déc", "dic"],
    ];

    private static readonly string[] Fillers =
    [
        .. "t st nd rd th of at de uhr".Split(' '),
        .. "mon tue wed thu fri sat sun".Split(' '),
        .. "monday tuesday wednesday thursday friday saturday sunday".Split(' '),
    ];

    /// <summary>Reads a date, perhaps with a time of day and a zone. Without a zone the ticks are local.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DateOrder order, out long ticks, out bool hasZone)
    {
        ticks = 0;
        hasZone = false;
        if (text.Length is < ShortestDate or > LongestDate)
        {
            return false;
        }

        if (text.Length <= Periods.LongestText && Periods.Start(text) is { } start)
        {
            ticks = start;
            return true;
        }

        text = StartOfInterval(text);
        if (IsCompactDateAndClock(text))
        {
            return TryParse($"{text[..4]}-{text[4..6]}-{text[6..8]}T{text[9..]}", order, out ticks, out hasZone);
        }

        var date = new DateFields();
        var clock = 0L;
        var position = 0;
        while (position < text.Length)
        {
            var rest = text[position..];
            var token = rest[..Run(rest)];
            bool isRead;
            if (char.IsAsciiDigit(token[0]) && (date.IsFull || rest[token.Length..].StartsWith(':')))
            {
                // Only the year may follow the time of day, as in "Mon Jan 1 12:00:00 2024".
                token = date.IsFull ? rest : WithoutLastWord(rest);
                var followsT = position > 0 && text[position - 1] is 'T' or 't';
                isRead = (HasClockMarks(rest) || followsT) && TryClock(token, out clock, out hasZone);
            }
            else
            {
                isRead = TryAdd(token, ref date);
            }

            if (!isRead)
            {
                return false;
            }

            position += token.Length;
        }

        if (!date.TryResolve(order, mayOmitDay: text[4] is '-' or '/', out ticks))
        {
            return false;
        }

        ticks += clock;
        return true;
    }

    /// <summary>
    /// Reads a time of day such as 18:30, 18.30.00, 183000 or 6:30 PM, up to 24:00. A zone after it is taken off the
    /// ticks.
    /// </summary>
    public static bool TryClock(ReadOnlySpan<char> text, out long ticks, out bool hasZone)
    {
        ticks = 0;
        hasZone = false;
        if (!StartsWithDigit(text) || Run(text) is not (1 or 2 or 4 or 6))
        {
            return false;
        }

        var hour = TakePair(ref text);
        SkipClockMark(ref text);
        var minute = TakePair(ref text);
        SkipClockMark(ref text);
        var hasSeconds = StartsWithDigit(text);
        var second = TakePair(ref text);
        var fraction = hasSeconds ? TakeFraction(ref text) : 0;

        text = text.TrimStart();
        if (text is ['a' or 'A' or 'p' or 'P', 'm' or 'M', ..] && hour is >= 1 and <= 12)
        {
            hour = hour % 12 + (text[0] is 'p' or 'P' ? 12 : 0);
            text = text[2..].TrimStart();
        }

        ticks = ((hour * 60 + minute) * 60 + second) * TimeSpan.TicksPerSecond + fraction;
        if (ticks > TimeSpan.TicksPerDay || minute > 59 || second > 60)
        {
            return false;
        }

        if (text.IsEmpty || text is "Uhr" or "h")
        {
            return true;
        }

        var offset = Zones.Offset(text);
        ticks -= offset.GetValueOrDefault().Ticks;
        hasZone = true;
        return offset is not null;
    }

    /// <summary>Two-digit years run from 1950 to 2049.</summary>
    public static int FullYear(int year) => year >= 100 ? year : year + (year < 50 ? 2000 : 1900);

    /// <summary>From 1; 0 for a word that is no month.</summary>
    public static int MonthOf(ReadOnlySpan<char> word)
    {
        for (var month = 0; month < 12 && word.Length <= LongestMonthName; month++)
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

    public static bool IsClock(string text) => HasClockMarks(text) && TryClock(text, out _, out _);

    private static bool HasClockMarks(ReadOnlySpan<char> text) => text.Contains(':') || text.Count('.') == 2;

    /// <summary>ISO 8601 writes an interval as two times with a slash between them. Other text stays whole.</summary>
    private static ReadOnlySpan<char> StartOfInterval(ReadOnlySpan<char> text)
    {
        var slash = text.IndexOf('/');
        return slash >= "yyyy-MM-dd".Length && text[4] == '-' && StartsWithDigit(text[(slash + 1)..])
            ? text[..slash]
            : text;
    }

    /// <summary>As in 20240131T1830.</summary>
    private static bool IsCompactDateAndClock(ReadOnlySpan<char> text) =>
        text.Length >= 13 && text[8] is 'T' or ' ' or '_' or ':' && !text[..8].ContainsAnyExceptInRange('0', '9');

    private static ReadOnlySpan<char> WithoutLastWord(ReadOnlySpan<char> text)
    {
        var space = text.LastIndexOf(' ');
        return space > 0 ? text[..space] : text;
    }

    /// <summary>Takes a number or a month into a date, and passes over fillers and separators.</summary>
    private static bool TryAdd(ReadOnlySpan<char> token, ref DateFields date)
    {
        if (char.IsAsciiDigit(token[0]))
        {
            return date.TryAddNumber(token);
        }

        if (char.IsLetter(token[0]))
        {
            return IsFiller(token) || date.TryNameMonth(MonthOf(token));
        }

        return token[0] is '-' or '/' or '.' or ' ' or ',' or '_';
    }

    private static bool StartsWithDigit(ReadOnlySpan<char> text) => text is [>= '0' and <= '9', ..];

    /// <summary>Takes up to two digits; 0 if there is none.</summary>
    private static int TakePair(ref ReadOnlySpan<char> text)
    {
        var number = 0;
        for (var digits = 0; digits < 2 && StartsWithDigit(text); digits++)
        {
            number = number * 10 + (text[0] - '0');
            text = text[1..];
        }

        return number;
    }

    private static void SkipClockMark(ref ReadOnlySpan<char> text)
    {
        if (text is [':' or '.' or 'h', >= '0' and <= '9', ..])
        {
            text = text[1..];
        }
    }

    /// <summary>Takes the decimals of a second, if there are any, as ticks.</summary>
    private static long TakeFraction(ref ReadOnlySpan<char> text)
    {
        if (text is not ['.' or ',', >= '0' and <= '9', ..])
        {
            return 0;
        }

        var ticks = 0L;
        text = text[1..];
        for (var unit = TimeSpan.TicksPerSecond / 10; StartsWithDigit(text); unit /= 10)
        {
            ticks += unit * (text[0] - '0');
            text = text[1..];
        }

        return ticks;
    }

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
        while (length < text.Length && AreAlike(text[0], text[length]))
        {
            length++;
        }

        return length;
    }

    private static bool AreAlike(char first, char next) =>
        char.IsAsciiDigit(first) ? char.IsAsciiDigit(next) : char.IsLetter(first) && char.IsLetter(next);
}
