using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>The summary statistics of a series. Quantiles are of type 7 in Hyndman and Fan (1996).</summary>
public sealed class SampleSummary
{
    private readonly double[] descending;
    private readonly double sign;

    private SampleSummary(double[] descending, double sign)
    {
        this.descending = descending;
        this.sign = sign;
        var mean = descending.Average();
        var squares = descending.Sum(value => Precise.Square(value - mean));
        Mean = sign * mean;
        StandardDeviation = Precise.Finite(Math.Sqrt(squares / (descending.Length - 1)));
    }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation; null for a single value.</summary>
    public double? StandardDeviation { get; }

    /// <summary>The value that a share of the series lies below: 0 is the minimum, and 1 the maximum.</summary>
    public double Quantile(double share) =>
        share is >= 0 and <= 1
            ? sign * Order.Quantile(descending, sign > 0 ? 1 - share : share)
            : throw new ArgumentOutOfRangeException(nameof(share), "A share is from 0 to 1.");

    internal static SampleSummary? Of(TailSample oriented, double sign) =>
        oriented.Descending.Length == 0 ? null : new(oriented.Descending, sign);
}
