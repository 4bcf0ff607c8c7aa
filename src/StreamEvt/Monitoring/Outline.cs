using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamEvt;

/// <summary>
/// Picks the readings that a chart of a long series needs. The series falls into stretches, which grow with it, and a
/// reading is picked if it is the highest or the lowest of its stretch so far.
/// </summary>
internal sealed class Outline
{
    // Each doubling of the series adds so many stretches, and half as many once it is long.
    private const int Stretches = 2048;
    private const int LongSeries = 1 << 17;

    private long seen;
    private long lastPicked;
    private long endOfStretch;

    /// <summary>Of the stretch so far.</summary>
    public double Highest { get; private set; }

    public double Lowest { get; private set; }

    /// <summary>How many more readings the stretch has.</summary>
    public long Room => endOfStretch - seen;

    public double? LastValue { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsExtreme(double value)
    {
        seen++;
        LastValue = value;
        var isOrdinary = seen <= endOfStretch && value <= Highest && value >= Lowest;
        if (!isOrdinary)
        {
            Widen(value);
        }

        return !isOrdinary;
    }

    /// <summary>Counts readings that lie within its room and its extremes.</summary>
    public void Pass(int readings, double last)
    {
        seen += readings;
        LastValue = last;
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
            var stretches = endOfStretch < LongSeries ? Stretches : Stretches / 2;
            endOfStretch += 1L << BitOperations.Log2((ulong)(endOfStretch / stretches));
            (Lowest, Highest) = (value, value);
        }

        Lowest = Math.Min(Lowest, value);
        Highest = Math.Max(Highest, value);
    }
}
