using System.Runtime.InteropServices;

namespace StreamEvt.Files.Layout;

/// <summary>Tells whether a table's series go along side by side, or come one after another.</summary>
internal sealed class SeriesPace(bool hasTimes)
{
    // Loggers that share a file stray a little from each other. It is far less than any site's quiet time by default.
    private const long MostTicksBehind = TimeSpan.TicksPerMinute;
    private const long MostReadingsBehind = 5;

    private readonly Dictionary<string, long> places = [];
    private readonly long mostBehind = hasTimes ? MostTicksBehind : MostReadingsBehind;
    private long furthest;

    /// <summary>The next reading's place along its own series: its time, or else its number.</summary>
    public long PlaceOf(in Reading reading)
    {
        if (hasTimes)
        {
            return reading.Ticks;
        }

        return ++CollectionsMarshal.GetValueRefOrAddDefault(places, reading.Key, out _);
    }

    /// <summary>The first of the next readings that is in order in its own series, but far behind another.</summary>
    public Reading? FindLaggard(ReadOnlySpan<Reading> readings)
    {
        foreach (ref readonly var reading in readings)
        {
            var before = places.GetValueOrDefault(reading.Key);
            var place = PlaceOf(reading);
            if (place <= before)
            {
                continue;
            }

            if (furthest - place > mostBehind)
            {
                return reading;
            }

            places[reading.Key] = place;
            furthest = Math.Max(furthest, place);
        }

        return null;
    }
}
