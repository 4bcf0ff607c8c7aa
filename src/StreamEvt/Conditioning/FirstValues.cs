using System.Runtime.InteropServices;

namespace StreamEvt.Conditioning;

/// <summary>The first values of a series. Their median and median deviation are a start that a glitch cannot move.</summary>
internal struct FirstValues(int needed)
{
    private List<double>? values;

    /// <summary>Collects a value, and says whether there are enough.</summary>
    public bool Add(double value)
    {
        values ??= new(needed);
        values.Add(value);
        return values.Count >= needed;
    }

    public readonly bool IsLast(double value) => values is [.., var last] && last == value;

    public readonly double Median() => Order.Median(CollectionsMarshal.AsSpan(values));

    /// <summary>The median distance from a centre, among the values that are not on it. The values are then let go.</summary>
    public double TakeDeviation(double centre)
    {
        var distances = TakeDistances(centre);
        return Order.Median(distances[..Scan.KeepAbove(distances, 0, origin: 0, distances)]);
    }

    /// <summary>The same among all values, so that it is zero where most lie on the centre.</summary>
    public double TakeDeviationOfAll(double centre) => Order.Median(TakeDistances(centre));

    public void Sync(StateCodec codec, bool isTaken)
    {
        if (isTaken)
        {
            values = null;
            return;
        }

        values ??= [];
        codec.Sync(values);
    }

    private Span<double> TakeDistances(double centre)
    {
        var distances = CollectionsMarshal.AsSpan(values);
        values = null;
        foreach (ref var distance in distances)
        {
            distance = Math.Abs(distance - centre);
        }

        return distances;
    }
}
