using System.Runtime.InteropServices;

namespace StreamEvt.Diagnostics;

/// <summary>The interpolated empirical quantiles of the last values: the plain rival in a backtest.</summary>
internal sealed class RollingQuantile(int length)
{
    private readonly Queue<double> arrivals = new();
    private readonly List<double> ascending = [];

    public void Add(double value)
    {
        if (arrivals.Count == length)
        {
            ascending.RemoveAt(ascending.BinarySearch(arrivals.Dequeue()));
        }

        arrivals.Enqueue(value);
        var place = ascending.BinarySearch(value);
        ascending.Insert(place < 0 ? ~place : place, value);
    }

    /// <summary>Null before the first value.</summary>
    public Level? Level(Tail tail, double risk)
    {
        if (ascending.Count == 0)
        {
            return null;
        }

        var probability = tail == Tail.Lower ? risk : 1 - risk;
        return new(tail, risk, Order.Quantile(CollectionsMarshal.AsSpan(ascending), probability));
    }
}
