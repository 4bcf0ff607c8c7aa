using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamEvt.Markets;

/// <summary>
/// What a bar's time says of it, as two places in a table of factors. A bar has one part of the day only, since
/// factors that mostly come together are slow to tell apart.
/// </summary>
/// <param name="Part">Its place beside a closure, or else its half hour of the market's day; for daily bars, its weekday.</param>
/// <param name="Gap">The length of the gap before it, by powers of two.</param>
/// <param name="GapInBars">The step before it, in bars; 1 where there is no gap.</param>
/// <param name="Age">How many bars have come since one opened a session, up to <see cref="OldestAge"/>.</param>
/// <param name="FollowsNight">Whether that session began after a night, and not after a break.</param>
internal readonly record struct BarTraits(int Part, int Gap, double GapInBars, int Age, bool FollowsNight)
{
    /// <summary>The place of a trait that does not apply.</summary>
    public const int None = 0;
    public const int FirstHalfHour = 1;
    public const int HalfHours = 48;
    public const int Count = FirstByNight + Edges;

    private const int FirstWeekday = FirstHalfHour + HalfHours;
    private const int FirstGap = FirstWeekday + 7;
    private const int Gaps = 15;

    // Beside a break, and again beside a night: the last bar before it, the first after it, and three spans of ages.
    private const int FirstByBreak = FirstGap + Gaps;
    private const int FirstByNight = FirstByBreak + Edges;
    private const int Edges = 5;
    private const int OldestAge = 8;

    private const long HalfHour = TimeSpan.TicksPerHour / 2;
    private const long ShortestNight = 6 * TimeSpan.TicksPerHour;

    public static BarTraits Plain => new(None, None, 1, OldestAge, false);

    public bool IsByAClosure => Part >= FirstByBreak;

    /// <summary>The traits of the next bar, which ends at <paramref name="ticks"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BarTraits Next(in Timetable timetable, long ticks, long step)
    {
        var bars = timetable.IsGap(step) ? Math.Min((double)step / timetable.Bar, 1 << Gaps) : 1;
        var gap = bars > 1 ? FirstGap + Math.Max(1, (int)Math.Round(Math.Log2(bars))) - 1 : None;
        var clock = timetable.ClockAt(ticks) + TimeSpan.TicksPerDay;
        if (!timetable.IsIntraday)
        {
            return new(FirstWeekday + (int)(clock / TimeSpan.TicksPerDay % 7), gap, bars, OldestAge, false);
        }

        var isNight = step >= ShortestNight;
        if (bars > 1 && (isNight || timetable.IsGap(timetable.StepAfter(ticks - step))))
        {
            return new(Beside(isNight) + 1, gap, bars, 0, isNight);
        }

        var age = Math.Min(Age + 1, OldestAge);
        var stepAfter = timetable.StepAfter(ticks);
        var isEarly = age < OldestAge && age * timetable.Bar < HalfHour;
        var part =
            timetable.IsGap(stepAfter) ? Beside(stepAfter >= ShortestNight)
            : isEarly ? Beside(FollowsNight) + 2 + BitOperations.Log2((uint)age)
            : FirstHalfHour + (int)((clock - 1) / HalfHour % HalfHours);
        return new(part, gap, bars, age, FollowsNight);
    }

    /// <summary>Syncs what the next bar's traits depend on.</summary>
    public BarTraits Synced(StateCodec codec)
    {
        var age = Age;
        var followsNight = FollowsNight;
        codec.Sync(ref age);
        codec.Sync(ref followsNight);
        return this with { Age = age, FollowsNight = followsNight };
    }

    private static int Beside(bool isNight) => isNight ? FirstByNight : FirstByBreak;
}
