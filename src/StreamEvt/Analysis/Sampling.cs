namespace StreamEvt.Analysis;

/// <summary>How the readings of a series lie in time: their usual step, and the outages in which nothing was seen.</summary>
internal sealed class Sampling
{
    private const double LongShare = 0.9;
    private const double LongStepsInOutage = 10;

    /// <param name="readings">In time order.</param>
    public Sampling(List<Reading> readings)
    {
        double[] steps =
        [
            .. readings.Zip(readings.Skip(1), (one, next) => (double)(next.Ticks - one.Ticks)).Where(step => step > 0),
        ];
        Array.Sort(steps);
        UsualStep = steps.Length == 0 ? double.NaN : Order.Quantile(steps, 0.5);
        LongStep = steps.Length == 0 ? double.NaN : Order.Quantile(steps, LongShare);
        ObservedTicks = steps.Sum(Observed);
    }

    /// <summary>The median step, in ticks; NaN without times.</summary>
    public double UsualStep { get; }

    /// <summary>A step that is long, but still part of the routine, such as a weekend.</summary>
    public double LongStep { get; }

    /// <summary>The time from the first reading to the last, less the outages.</summary>
    public double ObservedTicks { get; }

    /// <summary>How much of a step was observed. An outage counts as one usual step.</summary>
    public double Observed(double step) => step > LongStepsInOutage * LongStep ? UsualStep : step;
}
