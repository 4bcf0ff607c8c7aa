namespace StreamEvt.Estimators;

/// <summary>The adaptive Pareto estimator on a whole sample, looking both ways in time.</summary>
public static class AdaptivePareto
{
    private const int Cells = 100;
    private const int LeastReadings = 150;
    private const int MostBandwidths = 12;

    // Predictions within about this share of the sample decide the bandwidth at a time.
    private const double ScoreReach = 0.15;

    /// <summary>Estimates the tail at evenly spaced readings, from the first to the last.</summary>
    /// <param name="readings">One series in time order. Times may be uneven or absent. Missing values are left out.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <param name="grid">How many estimates; at least 1.</param>
    /// <exception cref="ArgumentException">The bandwidth is a duration, and the readings have no times.</exception>
    public static IReadOnlyList<LocalTail> Fit(
        IEnumerable<Reading> readings,
        AdaptiveParetoOptions? options = null,
        int grid = 100
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(grid, 1);
        options ??= new();
        var kept = readings.Where(reading => double.IsFinite(reading.Value)).ToArray();
        if (kept.Length == 0)
        {
            return [];
        }

        var timed =
            options.Bandwidth?.Count is null
            && kept.All(reading => reading.Ticks != Clock.None)
            && kept[^1].Ticks > kept[0].Ticks;
        if (!timed && options.Bandwidth?.Ticks > 0)
        {
            throw new ArgumentException("A bandwidth in time needs readings with times.");
        }

        TimedLog[] points =
        [
            .. kept.Select(
                (reading, i) =>
                    new TimedLog(timed ? reading.Ticks - kept[0].Ticks : i, reading.Value, reading.IsCensored)
            ),
        ];
        var bandwidths = options.Bandwidth is { } given
            ? [given.Count ?? given.Ticks]
            : Bandwidths(points, options.Rule);
        var cellScores =
            options.Bandwidth is null && options.Rule != BandwidthRule.Adaptive
                ? ScoreCells(points, bandwidths, options)
                : [];
        grid = Math.Min(grid, points.Length);
        return
        [
            .. Enumerable
                .Range(0, grid)
                .Select(step =>
                {
                    var share = grid == 1 ? 0.5 : step / (grid - 1.0);
                    var centre = (int)Math.Round(share * (points.Length - 1));
                    var scores = new double[2 * bandwidths.Length];
                    foreach (var (cell, own) in cellScores.Index())
                    {
                        var weight =
                            options.Rule == BandwidthRule.Cv
                                ? 1
                                : Math.Exp(-Math.Abs((cell + 0.5) / Cells - share) / ScoreReach);
                        for (var i = 0; i < scores.Length; i++)
                        {
                            scores[i] += weight * own[i];
                        }
                    }

                    var at = points[centre].At;
                    var tail = BandwidthChoice.Choose(
                        Array.ConvertAll(bandwidths, bandwidth =>
                            KernelPareto.Fit(points, at, bandwidth, options.Kernel)
                        ),
                        scores,
                        options
                    );
                    var reach = options.Bandwidth is null
                        ? tail.Readings * points[^1].At / points.Length
                        : bandwidths[0];
                    return new LocalTail(tail, centre + 1, kept[centre].Ticks, () =>
                        points
                            .Where(point => Math.Abs(point.At - at) <= reach)
                            .Select(point => (point.Value, options.Kernel.Weight((point.At - at) / reach)))
                    );
                }),
        ];
    }

    /// <summary>The paper's rules lean to the middle of the range that they are given, so theirs stops well short of the whole sample.</summary>
    private static double[] Bandwidths(TimedLog[] points, BandwidthRule rule)
    {
        var (widest, ratio) =
            rule == BandwidthRule.Predictive ? (1, 1.5) : (Math.Max(0.2, 2.0 * LeastReadings / points.Length), 1.3);
        var shares = Enumerable.Range(0, MostBandwidths).Select(step => widest * Math.Pow(ratio, -step));
        return
        [
            .. shares
                .TakeWhile(share => share == widest || share * points.Length >= LeastReadings)
                .Reverse()
                .Select(share => share * Math.Max(1, points[^1].At)),
        ];
    }

    /// <summary>Scores each bandwidth on each cell of the sample. Prediction leaves the whole cell out, and the paper's cross-validation one reading.</summary>
    private static double[][] ScoreCells(TimedLog[] points, double[] bandwidths, AdaptiveParetoOptions options) =>
        [
            .. Enumerable
                .Range(0, Cells)
                .Select(cell =>
                {
                    var (from, to) = (
                        (int)((long)cell * points.Length / Cells),
                        (int)((cell + 1L) * points.Length / Cells)
                    );
                    var centre = (from + to) / 2;
                    var leftOut = options.Rule == BandwidthRule.Cv ? centre..(centre + 1) : from..to;
                    var fits = Array.ConvertAll(bandwidths, bandwidth =>
                        KernelPareto.Fit(points, points[centre].At, bandwidth, options.Kernel, leftOut)
                    );
                    var scores = new double[2 * fits.Length];
                    if (
                        (
                            BandwidthChoice.Widest(fits.AsSpan(0, (fits.Length + 1) / 2))
                            ?? BandwidthChoice.Widest(fits)
                        ) is
                        { } yardstick
                    )
                    {
                        BandwidthChoice.Score(fits, points.AsSpan(leftOut), yardstick, options, scores);
                    }

                    return scores;
                }),
        ];
}
