using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamEvt;

/// <summary>
/// Picks the readings that a chart of a long series needs. The series falls into stretches, which grow with it, and a
/// reading is picked if it is the highest or the lowest of its stretch so far.
/// </summary>
internal sealed class Outline
{
    // Each doubling of the series adds so many stretches.
    private const int Stretches = 2048;

    private long seen;
    private long lastPicked;
    private long endOfStretch;
    private double highest;
    private double lowest;

    public double? LastValue { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsExtreme(double value)
    {
        seen++;
        LastValue = value;
        var isOrdinary = seen <= endOfStretch && value <= highest && value >= lowest;
        if (!isOrdinary)
        {
            Widen(value);
        }

        return !isOrdinary;
    }

    /// <summary>Notes that the reading in hand gets a record, and says how many before it got none.</summary>
    public long Pick()
    {
        var omitted = seen - lastPicked - 1;
        lastPicked = seen;
        return omitted;
    }

    private void Widen(double value)
    {
        if (seen > endOfStretch)
        {
            endOfStretch += 1L << BitOperations.Log2((ulong)(endOfStretch / Stretches));
            (lowest, highest) = (value, value);
        }

        lowest = Math.Min(lowest, value);
        highest = Math.Max(highest, value);
    }
}
