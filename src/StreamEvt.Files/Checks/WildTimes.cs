namespace StreamEvt.Files.Checks;

/// <summary>
/// Tells a clock's glitches from disorder. Sorted to the end of a file they would pass for its newest readings, so they
/// stay in their place, where a monitor can tell them by the sound times that follow.
/// </summary>
internal static class WildTimes
{
    public const int Few = 8;

    private const int RowsForEachWildOne = 100;
    private const long ShortestLeap = 30 * TimeSpan.TicksPerDay;

    /// <summary>Whether a step is long, and longer than all the record before it.</summary>
    public static bool IsLeap(long first, long from, long to) => to - from > Math.Max(ShortestLeap, from - first);

    /// <summary>Sorts by time. Equal times keep their order, and a wild one stays behind the reading before it.</summary>
    public static Reading[] SortAround(List<Reading> readings)
    {
        var lastSound = LastSoundTime(readings);
        var places = new (long Ticks, int Row)[readings.Count];
        var place = Clock.None;
        for (var row = 0; row < places.Length; row++)
        {
            var ticks = readings[row].Ticks;
            place = ticks > lastSound ? place : ticks;
            places[row] = (place, row);
        }

        Reading[] sorted = [.. readings];
        Array.Sort(places, sorted);
        return sorted;
    }

    private static long LastSoundTime(List<Reading> readings)
    {
        long[] times = [.. readings.Select(reading => reading.Ticks).Where(ticks => ticks != Clock.None)];
        Array.Sort(times);
        var mostWild = Math.Min(Math.Max(Few, times.Length / RowsForEachWildOne), times.Length / 4);
        for (var next = times.Length - mostWild; next < times.Length; next++)
        {
            if (IsLeap(times[0], times[next - 1], times[next]))
            {
                // Where the readings end on such times, they may well be the true end of the record.
                return readings[^1].Ticks >= times[next] ? long.MaxValue : times[next - 1];
            }
        }

        return long.MaxValue;
    }
}
