using MathNet.Numerics.Distributions;

namespace StreamEvt.Diagnostics;

/// <summary>Holds the values that exceeded a level against their expected shortfall. Those whose losses overlap are one cluster.</summary>
internal sealed class ShortfallScorer(int horizon)
{
    private const int LeastClusters = 3;

    private Sums closed;
    private double openRatios;
    private long openSize;
    private long lastNumber;
    private double values;
    private double forecasts;

    public double? Realised => Precise.Finite(values / forecasts);

    /// <summary>The mean of each excess over the excess that was foretold.</summary>
    public double? ExcessRatio => Precise.Finite(All.Ratios / All.Size);

    private Sums All => closed.With(openRatios, openSize);

    /// <summary>Takes a value that exceeded its level, and its number among those scored.</summary>
    public void Add(double value, Level level, long number)
    {
        if (level.ExpectedShortfall is not { } shortfall || shortfall == level.Value)
        {
            return;
        }

        if (number - lastNumber >= horizon)
        {
            closed = All;
            openRatios = 0;
            openSize = 0;
        }

        lastNumber = number;
        openRatios += Math.Abs(value - level.Value) / Math.Abs(shortfall - level.Value);
        openSize++;
        values += value;
        forecasts += shortfall;
    }

    /// <summary>A t test with the variance taken between clusters. Clusters of one give the usual test.</summary>
    public TestResult? Test()
    {
        var all = All;
        var mean = all.Ratios / all.Size;
        var squares = all.RatioSquares - 2 * mean * all.Products + mean * mean * all.SizeSquares;
        var t = (mean - 1) * all.Size / Math.Sqrt(squares * all.Clusters / (all.Clusters - 1));

        // A few skewed clusters with a low mean also have too low a spread, so it is scaled up to that of a mean of 1.
        t *= horizon > 1 ? Math.Min(1, mean) : 1;
        return all.Clusters >= LeastClusters && double.IsFinite(t)
            ? new(t, 2 * StudentT.CDF(0, 1, all.Clusters - 1, -Math.Abs(t)))
            : null;
    }

    /// <summary>Sums over clusters, each of which has a sum of ratios and a size.</summary>
    private readonly record struct Sums(
        long Clusters,
        double Ratios,
        double Size,
        double RatioSquares,
        double Products,
        double SizeSquares
    )
    {
        public Sums With(double ratios, double size) =>
            new(
                Clusters + Math.Sign(size),
                Ratios + ratios,
                Size + size,
                RatioSquares + ratios * ratios,
                Products + ratios * size,
                SizeSquares + size * size
            );
    }
}
