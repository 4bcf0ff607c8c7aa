using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>
/// After a gap longer than the baseline's span, the old baseline is not trusted: levels stand wider, and it starts
/// again from the median of the first new readings.
/// </summary>
internal struct GapRecovery() : ISyncable
{
    private const int Readings = 7;
    private const double MostWidening = 10;

    private List<double>? since;
    private double firstWidening;

    public readonly bool IsRecovering => since is not null;

    /// <summary>How many times wider than usual the levels stand. The less the new median rests on, the wider.</summary>
    public readonly double Widening =>
        since is null ? 1
        : since.Count == 0 ? firstWidening
        : 1 + 1.0 / since.Count;

    public void Start(double gapInSpans)
    {
        since = [];
        firstWidening = Math.Min(MostWidening, 1 + 2 * gapInSpans);
    }

    /// <summary>Takes the baseline that a value speaks for, and returns the one to use.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double Learn(double baseline)
    {
        since ??= [];
        since.Add(baseline);
        var median = Order.Median(since.ToArray());
        since = since.Count < Readings ? since : null;
        return median;
    }

    public void Sync(StateCodec codec)
    {
        var recovering = IsRecovering;
        codec.Sync(ref recovering);
        since = recovering ? since ?? [] : null;
        if (since is not null)
        {
            codec.Sync(since);
            codec.Sync(ref firstWidening);
        }
    }
}
