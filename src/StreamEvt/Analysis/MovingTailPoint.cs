using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>The tail of a series at one time: a <see cref="LocalTail"/> with the signs of the series.</summary>
public sealed class MovingTailPoint
{
    private readonly PreparedSeries series;
    private readonly LocalTail tail;

    internal MovingTailPoint(PreparedSeries series, LocalTail tail)
    {
        this.series = series;
        this.tail = tail;
    }

    /// <inheritdoc cref="LocalTail.Index"/>
    public long Index => tail.Index;

    /// <inheritdoc cref="LocalTail.Time"/>
    public DateTimeOffset? Time => tail.Time;

    /// <inheritdoc cref="LocalTail.Status"/>
    public TailStatus Status => tail.Status;

    /// <inheritdoc cref="LocalTail.Bandwidth"/>
    public double? Bandwidth => tail.Bandwidth;

    /// <inheritdoc cref="LocalTail.Threshold"/>
    public double? Threshold => series.Sign * tail.Threshold;

    /// <summary>How many values within the bandwidth lie beyond the threshold.</summary>
    public int Excesses => tail.Excesses;

    /// <inheritdoc cref="LocalTail.Shape"/>
    public Estimate? Shape => tail.Shape;

    /// <summary>The level that is passed with the given chance. Short of the threshold it has no interval.</summary>
    public Estimate? Level(double risk) => series.Signed(tail.Level(risk));

    /// <summary>The chance of passing <paramref name="value"/>, towards the tail.</summary>
    public double? Probability(double value) => tail.Probability(series.Sign * value);
}
