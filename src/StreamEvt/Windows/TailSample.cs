namespace StreamEvt.Windows;

/// <summary>The largest values of a sample, from the largest down, and how large the whole sample was.</summary>
public sealed class TailSample
{
    private LogSums? sums;
    private (double Rho, double Beta)? secondOrder;

    internal TailSample(double[] descending, long count, bool[]? censored = null, long[]? ticks = null)
    {
        Descending = descending;
        Count = count;
        Censored = censored is not null && censored.AsSpan().Contains(true) ? censored : null;
        Ticks = ticks;
    }

    /// <summary>The values that were kept, from the largest down.</summary>
    public IReadOnlyList<double> Values => Descending;

    /// <summary>The size of the whole sample, kept or not.</summary>
    public long Count { get; }

    internal double[] Descending { get; }

    /// <summary>Null when no kept value is censored.</summary>
    internal bool[]? Censored { get; }

    internal long[]? Ticks { get; }

    internal LogSums Sums => sums ??= new(Descending.AsSpan(0, CountAbove(0)));

    internal (double Rho, double Beta) SecondOrder => secondOrder ??= Estimators.SecondOrder.Estimate(this);

    /// <summary>
    /// How many values of the whole sample are positive. Where all that were kept are, the rest are taken to be.
    /// </summary>
    internal long PositiveCount => Sums.Logs.Length == Descending.Length ? Count : Sums.Logs.Length;

    /// <summary>Sorts a whole sample. NaN and infinities are left out.</summary>
    /// <param name="values">The sample.</param>
    /// <param name="censored">For each value, whether the true one is at least that; empty if none is.</param>
    public static TailSample Of(ReadOnlySpan<double> values, ReadOnlySpan<bool> censored = default)
    {
        if (!censored.IsEmpty && censored.Length != values.Length)
        {
            throw new ArgumentException("There must be one flag a value.", nameof(censored));
        }

        var exact = new List<double>(values.Length);
        var bounds = new List<double>();
        for (var i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i]))
            {
                var isCensored = !censored.IsEmpty && censored[i];
                (isCensored ? bounds : exact).Add(values[i]);
            }
        }

        exact.Sort();
        bounds.Sort();
        return Merge(exact, bounds);
    }

    /// <summary>
    /// Whether the value of a rank, where the largest has rank 0, is only a lower bound of the true one.
    /// </summary>
    public bool IsCensored(int rank)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rank);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(rank, Descending.Length);
        return Censored is not null && Censored[rank];
    }

    /// <summary>The time of the value of a rank, where the largest has rank 0; null if it had none.</summary>
    public DateTimeOffset? TimeOf(int rank) => Ticks is null ? null : Clock.ToTime(Ticks[rank]);

    /// <summary>How many kept values are strictly above <paramref name="threshold"/>.</summary>
    public int CountAbove(double threshold)
    {
        var (low, high) = (0, Descending.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (Descending[middle] > threshold)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>The share of the k largest values that are not censored.</summary>
    internal double UncensoredShare(int k) => Censored is null ? 1 : (double)Censored.AsSpan(0, k).Count(false) / k;

    /// <summary>Whether the censored values among the k largest are the very largest, and all equal.</summary>
    internal bool IsSaturated(int k)
    {
        var lastCensored = Censored is null ? -1 : Censored.AsSpan(0, k).LastIndexOf(true);
        return lastCensored > 0 && Descending[lastCensored] == Descending[0];
    }

    /// <summary>
    /// The chance of a true value among the k largest: k over n, raised by Kaplan and Meier's product where lower
    /// values are censored.
    /// </summary>
    internal double Rate(int k)
    {
        var rate = (double)k / Count;
        for (var rank = k; Censored is not null && rank < Censored.Length; rank++)
        {
            rate *= Censored[rank] ? (rank + 1.0) / rank : 1;
        }

        return rate;
    }

    /// <summary>The excesses over a threshold, from the largest down.</summary>
    internal (double[] Exact, double[] Censored) Excesses(double threshold)
    {
        var exact = new List<double>();
        var censored = new List<double>();
        var above = CountAbove(threshold);
        for (var i = 0; i < above; i++)
        {
            (Censored?[i] == true ? censored : exact).Add(Descending[i] - threshold);
        }

        return ([.. exact], [.. censored]);
    }

    /// <summary>
    /// Joins two ascending lists. A censored value ranks above an equal exact one, since its true value is larger.
    /// </summary>
    private static TailSample Merge(List<double> exact, List<double> bounds)
    {
        var merged = new double[exact.Count + bounds.Count];
        var censored = new bool[merged.Length];
        var nextExact = exact.Count - 1;
        var nextBound = bounds.Count - 1;
        for (var i = 0; i < merged.Length; i++)
        {
            censored[i] = nextBound >= 0 && (nextExact < 0 || bounds[nextBound] >= exact[nextExact]);
            if (censored[i])
            {
                merged[i] = bounds[nextBound];
                nextBound--;
            }
            else
            {
                merged[i] = exact[nextExact];
                nextExact--;
            }
        }

        return new(merged, merged.Length, censored);
    }
}
