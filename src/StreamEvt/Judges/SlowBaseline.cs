using System.Runtime.InteropServices;

namespace StreamEvt.Judges;

/// <summary>
/// The baseline from which rises are measured: a mean over about 500 readings, which no event can move far. It learns
/// the means of stretches of readings.
/// </summary>
internal struct SlowBaseline() : ISyncable
{
    public const double Span = 500;

    private const int StartingStretches = 5;
    private const double ClipInSpreads = 3;

    private List<double>? first = [];
    private double spread;
    private long stretches;

    // Where it stood before the last lasting shift, which may yet end.
    private double beforeShift = double.NaN;

    /// <summary>NaN until it is known.</summary>
    public double Value = double.NaN;

    /// <summary>The mean distance of a stretch's mean from the baseline.</summary>
    public readonly double Spread => spread;

    public void Learn(double mean)
    {
        stretches++;
        if (first is not null)
        {
            WarmUp(first, mean);
            return;
        }

        if (Math.Abs(mean - beforeShift) < Math.Abs(mean - Value))
        {
            Value = beforeShift;
            beforeShift = double.NaN;
        }

        var deviation = spread > 0 ? Precise.Clip(mean - Value, ClipInSpreads * spread) : mean - Value;
        var weight = Math.Max(1.0 / stretches, RiseTracker.Stretch / Span);
        Value += weight * deviation;
        spread += weight * (Math.Abs(deviation) - spread);
        if (Math.Abs(Value - beforeShift) < spread)
        {
            beforeShift = double.NaN;
        }
    }

    public void Shift(double plateau)
    {
        if (first is null && plateau > Value)
        {
            beforeShift = double.IsNaN(beforeShift) ? Value : Math.Min(Value, beforeShift);
            Value = plateau;
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref stretches);
        first = stretches < StartingStretches ? first ?? [] : null;
        if (first is not null)
        {
            codec.Sync(first);
        }

        codec.Sync(ref spread);
        codec.Sync(ref beforeShift);
        codec.Sync(ref Value);
    }

    private void WarmUp(List<double> means, double mean)
    {
        means.Add(mean);
        if (means.Count < StartingStretches)
        {
            return;
        }

        var centre = Order.Median(CollectionsMarshal.AsSpan(means));
        Value = centre;
        spread = 1.5 * Order.Median(means.Select(other => Math.Abs(other - centre)).ToArray());
        first = null;
    }
}
