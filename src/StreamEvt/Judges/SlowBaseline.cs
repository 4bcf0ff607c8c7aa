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

    // In stretches: how long a fall must last to be a shift, and for how long a shift may yet end.
    private const int LastingFall = 4;
    private const int LongestShift = 80;

    private List<double>? first = [];
    private double spread;
    private long stretches;

    // Where it stood before the last lasting shift, which may yet end.
    private double beforeShift = double.NaN;
    private long shiftedAt;
    private long fallen;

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

        var hasComeBack = Math.Abs(mean - beforeShift) < 0.5 * Math.Abs(mean - Value);
        if (hasComeBack)
        {
            Value = beforeShift;
            beforeShift = double.NaN;
        }

        // A rise that lasts is told as an episode first. A fall is none of this tail's, and must be seen here.
        fallen = mean < Value - 1.5 * ClipInSpreads * spread ? fallen + 1 : 0;
        if (fallen == LastingFall)
        {
            MoveTo(mean);
        }

        var deviation = spread > 0 ? Precise.Clip(mean - Value, ClipInSpreads * spread) : mean - Value;
        var weight = Math.Max(1.0 / stretches, RiseTracker.Stretch / Span);
        Value += weight * deviation;
        spread += weight * (Math.Abs(deviation) - spread);
        if (Math.Abs(Value - beforeShift) < spread || stretches - shiftedAt > LongestShift)
        {
            beforeShift = double.NaN;
        }
    }

    public void Shift(double plateau)
    {
        if (first is null && plateau > Value)
        {
            MoveTo(plateau);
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
        codec.Sync(ref shiftedAt);
        codec.Sync(ref fallen);
        codec.Sync(ref Value);
    }

    private void MoveTo(double plateau)
    {
        if (double.IsNaN(beforeShift))
        {
            beforeShift = Value;
            shiftedAt = stretches;
        }

        Value = plateau;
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
