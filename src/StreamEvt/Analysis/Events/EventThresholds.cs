using StreamEvt.Diagnostics;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>Where events start, and what parts them, as far as the analyst does not say.</summary>
internal sealed class EventThresholds(PreparedSeries series, double[] values, EventOptions options)
{
    private const int UsualEvents = 100;
    private const int LeastAfterRetreat = 50;
    private const double Growth = 1.25;
    private const double Retreat = 0.6;
    private const double TestLevel = 0.05;

    // The share of the values that may lie beyond the threshold, and more where that leaves too few events.
    private const double MostShare = 0.1;
    private const double MostShareForFew = 1.0 / 3;

    public Clusters Clusters { get; } = new(series, values);

    /// <summary>All the values.</summary>
    public TailSample Sample { get; } = series.ToSample(values);

    /// <summary>
    /// The root of n grows slowly enough for the law's bias to stay below its noise, so intervals keep their coverage.
    /// </summary>
    private int Target
    {
        get
        {
            var inSmallSample = Math.Min(values.Length / 2, TailAnalysis.LeastComfortableK);
            var usual = Math.Clamp(values.Length / 5, inSmallSample, UsualEvents);
            return Math.Max((int)Math.Sqrt(values.Length), usual);
        }
    }

    public EventThreshold Choose()
    {
        var given = options.Tail;
        if (given.Threshold is { } threshold)
        {
            return At(series.Sign * threshold);
        }

        if (given.K is { } k)
        {
            return At(Below(k));
        }

        var choice = given.Rule?.Choose(Sample, given.Resampling)
            ?? (options.CountsValues ? DefaultThreshold.Choose(Sample, given) : null);
        return choice is null ? ByEvents() : At(Below(choice.K ?? 0)) with { Choice = choice };
    }

    /// <summary>The threshold that so many values pass, or fewer if some are tied with it.</summary>
    public double Below(int k) => values.Length == 0 ? 0 : Sample.Descending[Math.Min(k, values.Length - 1)];

    public TailSample PeakSample(EventThreshold events, Func<int, double> value) =>
        series.ToSample(events.Peaks, value, events.Value);

    private EventThreshold At(double threshold) => At(threshold, Clusters.Exist(threshold));

    private EventThreshold At(double threshold, bool isClustered)
    {
        var findsRun = isClustered && !options.CountsValues;
        var run = options.Tail.Decluster ?? (findsRun ? Clusters.Run(threshold) : null);
        return new(threshold, run, Clusters.Peaks(threshold, run)) { IsClustered = isClustered };
    }

    private EventThreshold ByEvents()
    {
        var events = Leaving(Target);
        var reason = "it leaves about the root of n events, and 100 if the values allow";
        for (var fewer = Retreat * Exact(events); fewer >= LeastAfterRetreat && IsRejected(events); fewer *= Retreat)
        {
            events = Leaving((int)fewer);
            reason = "the smooth test rejects the law at lower thresholds";
        }

        return events with
        {
            Choice = new("events", TailStatus.Ok, Sample.CountAbove(events.Value), reason),
        };
    }

    /// <summary>The highest threshold that leaves so many events, or else the one that leaves most.</summary>
    private EventThreshold Leaving(int target)
    {
        // Censored peaks say little of the shape, so they are outnumbered.
        var censored = Sample.Censored?.Count(isCensored => isCensored) ?? 0;
        var k = (double)Math.Min(target + 2 * censored, values.Length / 2);
        var best = At(Below((int)k));
        var isClustered = best.IsClustered;
        double MostValues() =>
            values.Length * (Exact(best) < TailAnalysis.LeastComfortableK ? MostShareForFew : MostShare);
        for (k = Math.Ceiling(Growth * k); Exact(best) < target && k > 0 && k <= MostValues(); k *= Growth)
        {
            var lower = isClustered ? At(Below((int)k), isClustered) : At(Below((int)k));
            isClustered = lower.IsClustered;
            best = Exact(lower) > Exact(best) ? lower : best;
        }

        return best;
    }

    private int Exact(EventThreshold events) => events.Peaks.Count(index => !series.Oriented[index].IsCensored);

    private bool IsRejected(EventThreshold events) =>
        TailTests.Smooth(PeakSample(events, index => values[index]), events.Value)?.PValue < TestLevel;
}
