using System.Text;
using StreamEvt.Json;

namespace StreamEvt.Tests;

/// <summary>Seeded readings of several keys, some of them missing, unreadable, repeated or out of order.</summary>
internal static class RoughFeed
{
    public const int Keys = 4;

    public static Reading[] Draw(SeededRandom random, int count, bool timed) =>
        [.. Enumerable.Range(0, count).Select(minute => One(random, minute, timed))];

    public static string Row(Reading reading)
    {
        var number = double.IsNaN(reading.Value) ? "" : $"{reading.Value}";
        var value = reading.IsRejected ? "1x2" : number;
        return reading.Time is { } time ? $"{time:O},{reading.Key},{value}" : $"{reading.Key},{value}";
    }

    public static string Message(Reading reading) =>
        reading.IsRejected
            ? $$"""{"key":"{{reading.Key}}","value":"1x2"}"""
            : Encoding.UTF8.GetString(ReadingJson.ToUtf8(reading));

    private static Reading One(SeededRandom random, int minute, bool timed)
    {
        // The first rows are sound, since a reader takes the layout from them.
        var fate = minute < 20 ? -1 : random.Below(40);
        var delay = fate == 0 ? random.Below(30) : 0;
        var value = fate is 1 or 2 ? double.NaN : random.Below(1000) / 10.0;
        DateTimeOffset? time = timed ? Start.AddMinutes(minute - delay) : null;
        return new($"key-{random.Below(Keys)}", time, value) { IsRejected = fate == 2 };
    }
}
