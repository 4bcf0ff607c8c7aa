using System.Globalization;

namespace StreamEvt;

/// <summary>Reads the text of any setting: numbers, counts, durations and lists.</summary>
internal static class SettingText
{
    /// <summary>Puts a setting's name before the message of any fault in its value.</summary>
    public static T Named<T>(string name, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new FormatException($"{name}: {error.Message}", error);
        }
    }

    public static double ParseNumber(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : throw new FormatException($"'{text}' is not a number.");
    }

    public static int ParseCount(string text)
    {
        var number = ParseNumber(text);
        if (number is < 0 or > int.MaxValue || !double.IsInteger(number))
        {
            throw new FormatException($"'{text}' is not a whole number from 0 to {int.MaxValue}.");
        }

        return (int)number;
    }

    public static TimeSpan ParseDuration(string text)
    {
        if (text.Trim() is "0" or "0s")
        {
            return TimeSpan.Zero;
        }

        return Extent.Parse(text).Duration
            ?? throw new FormatException($"'{text}' needs a unit, such as {text}s or {text}min.");
    }

    public static int ParseCountWithin(string text, int least, int most)
    {
        var count = ParseCount(text);
        if (count < least || count > most)
        {
            var range = most == int.MaxValue ? $"at least {least}" : $"from {least} to {most}";
            throw new FormatException($"it must be {range}.");
        }

        return count;
    }

    public static TimeSpan ParsePositiveDuration(string text)
    {
        var duration = ParseDuration(text);
        return duration > TimeSpan.Zero ? duration : throw new FormatException("it must be longer than zero.");
    }

    public static string[] List(string text) => text.Split(',', StringSplitOptions.TrimEntries);

    public static string Forms<T>()
        where T : struct, Enum => string.Join('|', Names.All<T>());
}
