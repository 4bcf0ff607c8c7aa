using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>A cycle, in time or in readings. It holds nothing that is learnt, so all series share it.</summary>
internal sealed class Cycle
{
    public static readonly Extent Day = Extent.Of(TimeSpan.FromDays(1));
    public static readonly Extent Year = Extent.Months(12);
    public static readonly IReadOnlyList<Extent> Usual = [Day, Extent.Of(TimeSpan.FromDays(7)), Year];

    public const double DaysPerYear = 365.2425;

    // Fewer readings a cycle than this cannot show it.
    private const double LeastReadings = 2.9;

    private readonly double frequency;
    private readonly Vector256<float>[] table;

    public Cycle(Extent period)
    {
        Period = period;
        IsTimed = period.Ticks > 0;
        Length =
            period.CalendarMonths > 0
                ? period.CalendarMonths * DaysPerYear / 12 * TimeSpan.TicksPerDay
                : Math.Max(period.Ticks, period.Readings);
        frequency = 1 / Length;

        // A long cycle is learnt month by month, and must have begun to repeat before it is believed.
        var isLong = period.Duration > TimeSpan.FromDays(90);
        table = isLong ? Harmonics.FirstTwo : Harmonics.AllFour;
        Pace = isLong
            ? new((long)(Length / 12), LeastBatches: 18, MeanMemory: 120, SpreadMemory: 120)
            : new((long)Length, LeastBatches: 3, MeanMemory: 30, SpreadMemory: 500);
    }

    public Extent Period { get; }

    public bool IsTimed { get; }

    /// <summary>In ticks, or in readings.</summary>
    public double Length { get; }

    public Pace Pace { get; }

    public bool ShowsAt(double interval) => !IsTimed || Length >= LeastReadings * interval;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> At(long position) => AtShare(position * frequency);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> AtShare(double turns) => table[Harmonics.SlotOf(turns)];
}
