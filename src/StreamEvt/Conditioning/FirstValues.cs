using System.Runtime.InteropServices;

namespace StreamEvt.Conditioning;

/// <summary>The first values of a series. Their median and median deviation are a start that a glitch cannot move.</summary>
internal struct FirstValues(int needed)
{
    private List<double>? values;

    /// <summary>Collects a value, and says whether there are enough.</summary>
    public bool Add(double value)
    {
        values ??= [];
        values.Add(value);
        return values.Count >= needed;
    }

    public readonly bool IsLast(double value) => values is [.., var last] && last == value;

    public readonly double Median() => Order.Median(CollectionsMarshal.AsSpan(values));

    /// <summary>The median distance from a centre, among the values that are not on it. The values are then let go.</summary>
    public double TakeDeviation(double centre)
    {
        double[] distances = [.. (values ?? []).Select(value => Math.Abs(value - centre)).Where(size => size > 0)];
        values = null;
        return Order.Median(distances);
    }

    /// <summary>The same among all values, so that it is zero where most lie on the centre.</summary>
    public double TakeDeviationOfAll(double centre)
    {
        double[] distances = [.. (values ?? []).Select(value => Math.Abs(value - centre))];
        values = null;
        return Order.Median(distances);
    }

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
}
