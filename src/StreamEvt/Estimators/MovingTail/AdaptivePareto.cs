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
    /// <param name="readings">
    /// One series in time order. Times may be uneven or absent. Missing values are left out.
    /// </param>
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

        var points = PlaceOnAxis(kept, options.Bandwidth);
        var bandwidths = options.Bandwidth is { } given
            ? [given.Count ?? given.Ticks]
            : Bandwidths(points, options.Rule);
        var choosesByScore = options.Bandwidth is null && options.Rule != BandwidthRule.Adaptive;
        double[][] cellScores = choosesByScore
            ? [.. Enumerable.Range(0, Cells).Select(cell => ScoreCell(cell, points, bandwidths, options))]
            : [];

        LocalTail EstimateAt(double share)
        {
            var centre = (int)Math.Round(share * (points.Length - 1));
            var at = points[centre].At;
            var fits = Array.ConvertAll(bandwidths, bandwidth =>
                KernelPareto.Fit(points, at, bandwidth, options.Kernel)
            );
            var scores = ScoresNear(share, cellScores, fits.Length, options.Rule);
            var tail = BandwidthChoice.Choose(fits, scores, options);
            var reach = options.Bandwidth is null ? tail.Readings * points[^1].At / points.Length : bandwidths[0];
            return new(tail, centre + 1, kept[centre].Ticks, () => Weigh(points, at, reach, options.Kernel));
        }

        var steps = Math.Min(grid, points.Length);
        return [.. Enumerable.Range(0, steps).Select(step => EstimateAt(steps == 1 ? 0.5 : step / (steps - 1.0)))];
    }

    /// <summary>
    /// The axis is time where the readings and the bandwidth allow it, and else the reading's number.
    /// </summary>
    private static TimedLog[] PlaceOnAxis(Reading[] readings, Extent? bandwidth)
    {
        var origin = readings[0].Ticks;
        var hasTimes = readings.All(reading => reading.Ticks != Clock.None) && readings[^1].Ticks > origin;
        var timed = hasTimes && bandwidth?.Count is null;
        if (!timed && bandwidth?.Ticks > 0)
        {
            throw new ArgumentException("A bandwidth in time needs readings with times.");
        }

        TimedLog Place(Reading reading, int i) =>
            new(timed ? reading.Ticks - origin : i, reading.Value, reading.IsCensored);
        return [.. readings.Select(Place)];
    }

    /// <summary>
    /// The paper's rules lean to the middle of the range that they are given, so theirs stops well short of the whole
    /// sample.
    /// </summary>
    private static double[] Bandwidths(TimedLog[] points, BandwidthRule rule)
    {
        var predictive = rule == BandwidthRule.Predictive;
        var widest = predictive ? 1 : Math.Max(0.2, 2.0 * LeastReadings / points.Length);
        var ratio = predictive ? 1.5 : 1.3;
        var shares = Enumerable
            .Range(0, MostBandwidths)
            .Select(step => widest * Math.Pow(ratio, -step))
            .TakeWhile(share => share == widest || share * points.Length >= LeastReadings);
        return [.. shares.Reverse().Select(share => share * Math.Max(1, points[^1].At))];
    }

    /// <summary>
    /// Scores each bandwidth on one cell of the sample. Prediction leaves the whole cell out, and the paper's
    /// cross-validation one reading.
    /// </summary>
    private static double[] ScoreCell(int cell, TimedLog[] points, double[] bandwidths, AdaptiveParetoOptions options)
    {
        var from = (int)((long)cell * points.Length / Cells);
        var to = (int)((cell + 1L) * points.Length / Cells);
        var centre = (from + to) / 2;
        var leftOut = options.Rule == BandwidthRule.Cv ? centre..(centre + 1) : from..to;
        var fits = Array.ConvertAll(bandwidths, bandwidth =>
            KernelPareto.Fit(points, points[centre].At, bandwidth, options.Kernel, leftOut)
        );

        var scores = new double[BandwidthChoice.Forms * fits.Length];
        var narrowerHalf = fits.AsSpan(0, (fits.Length + 1) / 2);
        var yardstick = BandwidthChoice.Widest(narrowerHalf) ?? BandwidthChoice.Widest(fits);
        if (yardstick is { } line)
        {
            BandwidthChoice.Score(fits, points.AsSpan(leftOut), line, options, scores);
        }

        return scores;
    }

    /// <summary>
    /// Sums the cells' scores for the time at a share of the sample. Cross-validation weighs all cells alike.
    /// </summary>
    private static double[] ScoresNear(double share, double[][] cellScores, int bandwidths, BandwidthRule rule)
    {
        var scores = new double[BandwidthChoice.Forms * bandwidths];
        foreach (var (cell, own) in cellScores.Index())
        {
            var distance = Math.Abs((cell + 0.5) / Cells - share);
            var weight = rule == BandwidthRule.Cv ? 1 : Math.Exp(-distance / ScoreReach);
            for (var i = 0; i < scores.Length; i++)
            {
                scores[i] += weight * own[i];
            }
        }

        return scores;
    }

    private static IEnumerable<(double Value, double Weight)> Weigh(
        TimedLog[] points,
        double at,
        double reach,
        Kernel kernel
    ) =>
        points
            .Where(point => Math.Abs(point.At - at) <= reach)
            .Select(point => (point.Value, kernel.Weight((point.At - at) / reach)));
}
