using MathNet.Numerics.Distributions;

namespace StreamEvt.Analysis;

/// <summary>Groups the values beyond a threshold into events, and finds how long a lull must be to part two.</summary>
internal sealed class Clusters(PreparedSeries series, double[] values)
{
    // Strict, so that independent values are seldom said to cluster. Once they do, a run grows while any doubt is left.
    private const double LevelToStart = 0.001;
    private const double LevelToGrow = 0.1;
    private const double RunGrowth = 1.5;
    private const int LeastGaps = 10;

    // A gap is short if about this share of the gaps between independent events would be no longer.
    private const double ShortShare = 0.1;

    public int[] Above(double threshold)
    {
        var above = new List<int>();
        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] > threshold)
            {
                above.Add(i);
            }
        }

        return [.. above];
    }

    /// <summary>Whether the values beyond a threshold follow each other closely more often than chance would have it.</summary>
    public bool Exist(double threshold) => ChanceOfShortGaps(Gaps(threshold), run: 0) < LevelToStart;

    /// <summary>The shortest lull, in values, that leaves events which could be independent.</summary>
    public Extent Run(double threshold)
    {
        var gaps = Gaps(threshold);

        // Longer lulls would leave too few events. What dependence remains widens the intervals.
        var longest = Math.Sqrt(values.Length) / 2;
        var run = 1;
        while (RunGrowth * run <= longest && ChanceOfShortGaps(gaps, run) < LevelToGrow)
        {
            run = (int)Math.Ceiling(RunGrowth * run);
        }

        return Extent.Of(run);
    }

    /// <summary>The index of each event's peak, in time order. With no run, each value is an event.</summary>
    public int[] Peaks(double threshold, Extent? run)
    {
        var above = Above(threshold);
        if (run is not { } lull)
        {
            return above;
        }

        var peaks = new List<int>();
        for (var i = 0; i < above.Length; i++)
        {
            if (i == 0 || AreApart(above[i - 1], above[i], lull))
            {
                peaks.Add(above[i]);
            }
            else if (values[above[i]] > values[peaks[^1]])
            {
                peaks[^1] = above[i];
            }
        }

        return [.. peaks];
    }

    /// <summary>Beyond the run, the gaps between independent events are geometric.</summary>
    private static double ChanceOfShortGaps(int[] gaps, int run)
    {
        var waits = gaps.Where(gap => gap > run).Select(gap => gap - run).ToList();
        if (waits.Count < LeastGaps)
        {
            return 1;
        }

        var mean = waits.Average();
        var shortest = Math.Max(1, Math.Round(ShortShare * mean));
        var expected = 1 - Math.Pow(1 - 1 / mean, shortest);
        return 1 - Binomial.CDF(expected, waits.Count, waits.Count(wait => wait <= shortest) - 1);
    }

    private int[] Gaps(double threshold)
    {
        var above = Above(threshold);
        return [.. above.Zip(above.Skip(1), (one, next) => next - one)];
    }

    private bool AreApart(int one, int next, Extent lull) =>
        lull.Count is { } count
            ? next - one > count
            : series.Oriented[next].Ticks - series.Oriented[one].Ticks > lull.Ticks;
}
