using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>The fast twin of <see cref="Terms.Fill"/> for the default terms: the day, the week, the year, and the day's yearly change.</summary>
internal readonly struct UsualCycles()
{
    /// <summary>Readings that lie further apart cannot show a day.</summary>
    public const double LongestInterval = TimeSpan.TicksPerDay / 3;

    private const double PerDay = 1.0 / TimeSpan.TicksPerDay;
    private const double PerWeek = 1.0 / (7 * TimeSpan.TicksPerDay);
    private const double PerYear = 1 / (Cycle.DaysPerYear * TimeSpan.TicksPerDay);

    private readonly Vector256<float>[] table = Harmonics.AllFour;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(Vector256<float>[] features, long ticks)
    {
        var slots = Harmonics.SlotsOf((double)ticks * Vector256.Create(PerDay, PerWeek, PerYear, 0));
        var day = table[slots[0]];
        var year = table[slots[2]];
        features[3] = Harmonics.Product(day, year);
        features[2] = year.GetLower().ToVector256();
        features[1] = table[slots[1]];
        features[0] = day;
    }
}
