using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>The fast twin of <see cref="Terms.Fill"/> for the default terms: the day, the week, the year, and the day's yearly change.</summary>
internal struct UsualCycles() : ISyncable
{
    /// <summary>Readings that lie further apart cannot show a day.</summary>
    public const double LongestInterval = TimeSpan.TicksPerDay / 3;

    private const double PerDay = 1.0 / TimeSpan.TicksPerDay;
    private const double PerWeek = 1.0 / (7 * TimeSpan.TicksPerDay);
    private const double PerYear = 1 / (Cycle.DaysPerYear * TimeSpan.TicksPerDay);

    // Far more ticks than rounding can move the end of a slot.
    private const double Margin = 10_000;

    private readonly Vector256<float>[] table = Harmonics.AllFour;

    // Of the day, the week and the year, and a spare lane. All bits are set while the features are another's.
    private Vector128<int> slots = Vector128<int>.AllBitsSet;

    // Times that are sure to have these slots.
    private long heldFrom;
    private ulong heldFor;

    /// <summary>Whether the features are its own.</summary>
    public readonly bool IsInUse => slots != Vector128<int>.AllBitsSet;

    /// <summary>Moves on to a time, and says whether it has other features than the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveTo(long ticks)
    {
        if ((ulong)(ticks - heldFrom) < heldFor)
        {
            return false;
        }

        var before = slots;
        var turns = (double)ticks * Vector256.Create(PerDay, PerWeek, PerYear, 0);
        slots = Harmonics.SlotsOf(turns);
        var hasMoved = slots != before;
        heldFrom = ticks;
        heldFor = hasMoved ? 0 : TicksLeft(turns);
        return hasMoved;
    }

    public void Leave() => this = new();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly UsualLanes Features()
    {
        var day = table[slots[0]];
        var year = table[slots[2]];
        return new(day, table[slots[1]], year.GetLower().ToVector256(), Harmonics.Product(day, year));
    }

    public void Sync(StateCodec codec)
    {
        heldFor = 0;
        for (var lane = 0; lane < Vector128<int>.Count; lane++)
        {
            var slot = slots[lane];
            codec.Sync(ref slot);
            slots = slots.WithElement(lane, slot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong TicksLeft(Vector256<double> turns)
    {
        var left = Harmonics.RestOfSlots(turns) * Vector256.Create(1 / PerDay, 1 / PerWeek, 1 / PerYear, 0);
        var least = double.MinNative(left[0], double.MinNative(left[1], left[2]));
        return (ulong)double.ConvertToIntegerNative<long>(double.MaxNative(least - Margin, 0));
    }
}
