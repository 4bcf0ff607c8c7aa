using StreamEvt.Estimators;

namespace StreamEvt.Judges;

/// <summary>A predictive generalized Pareto law for the largest peaks, above the least of them.</summary>
internal readonly struct PeakTail
{
    public const int LeastPeaks = 8;

    // An exponential excess is this many times the median once in 4,000. One further out, such as an overflow, is censored.
    private const double WildInMedians = 12;

    // Kept for each thread, so that a warm monitor allocates nothing.
    [ThreadStatic]
    private static GpdPredictive? scratch;

    private readonly GpdPredictive law;
    private readonly double threshold;
    private readonly int count;

    private PeakTail(GpdPredictive law, double threshold, int count)
    {
        this.law = law;
        this.threshold = threshold;
        this.count = count;
    }

    /// <summary>Null with too few distinct peaks. The result serves until the thread's next fit.</summary>
    public static PeakTail? Fit(ReadOnlySpan<double> descending)
    {
        if (descending.Length < LeastPeaks)
        {
            return null;
        }

        var threshold = descending[^1];
        var count = Scan.CountAbove(descending, threshold);
        if (count < LeastPeaks - 1)
        {
            return null;
        }

        var limit = WildInMedians * (descending[count / 2] - threshold);
        var censored = Scan.CountAbove(descending, threshold + limit);
        Span<double> excesses = stackalloc double[count];
        for (var rank = 0; rank < count; rank++)
        {
            excesses[rank] = Math.Min(descending[rank] - threshold, limit);
        }

        scratch ??= new();
        scratch.Reset();
        return scratch.Update(excesses[censored..], excesses[..censored]) ? new(scratch, threshold, count) : null;
    }

    /// <summary>How many peaks of such a sample are expected above a value.</summary>
    public double ExpectedAbove(double peak) => peak > threshold ? count * law.Survival(peak - threshold) : count;

    /// <summary>The value above which so many peaks of such a sample are expected.</summary>
    public double ValueAt(double expected) =>
        expected < count ? threshold + law.InverseSurvival(expected / count, double.NaN) : threshold;
}
