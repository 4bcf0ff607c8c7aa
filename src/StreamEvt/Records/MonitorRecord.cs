namespace StreamEvt;

/// <summary>Something that a monitor says about a series. Values and levels are in the unit of the readings.</summary>
public abstract record MonitorRecord
{
    private protected MonitorRecord() { }

    /// <summary>The series.</summary>
    public required string Key { get; init; }

    /// <summary>The time of the reading, or the start of the block, that gave the record; null where readings have none.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>The number of that reading or block within its series, from 1.</summary>
    public long Index { get; init; }

    /// <summary>What must be asked for to get it; none for the records that always come.</summary>
    public Emit Kinds =>
        this switch
        {
            ReadingRecord => Emit.Readings,
            EstimateRecord => Emit.Estimates,
            Alert => Emit.Alerts,
            EpisodeRecord => Emit.Episodes,
            ExceedanceRecord => Emit.Exceedances,
            TopRecord => Emit.Top,
            _ => Emit.None,
        };
}

/// <summary>A reading, and the levels as they stood before it.</summary>
public sealed record ReadingRecord : MonitorRecord
{
    /// <summary>The reading; its loss under the financial presets; the block's extreme under the AR models.</summary>
    public required double Value { get; init; }

    /// <summary>Whether the value is a loss, so that its levels are values at risk.</summary>
    public bool IsLoss { get; init; }

    /// <summary>When both tails of blocks are watched: the block's least value, which the lower levels judge.</summary>
    public double? Minimum { get; init; }

    /// <summary>Whether the levels can be relied on.</summary>
    public required TailStatus Status { get; init; }

    /// <summary>The chance of a value at least this extreme, on the nearer tail; never below 1e-15. Null before there are levels.</summary>
    public double? Probability { get; init; }

    /// <summary>The levels, for each tail with the largest risk first. One that is not known yet is left out.</summary>
    public required IReadOnlyList<Level> Levels { get; init; }

    /// <summary>The block's place along the stream, which skips missing blocks.</summary>
    public long Place { get; init; }

    /// <summary>How many readings just before it have no record, since records are <see cref="MonitorOptions.Thinned"/>.</summary>
    public long Omitted { get; init; }

    /// <summary>For a portfolio's value that exceeds a level: each position's part of it, the largest share first.</summary>
    public IReadOnlyList<PositionShare>? Shares { get; init; }
}

/// <summary>A reading beyond the model's threshold.</summary>
public sealed record ExceedanceRecord : MonitorRecord
{
    /// <summary>The tail that it lies in.</summary>
    public required Tail Tail { get; init; }

    /// <summary>The value.</summary>
    public required double Value { get; init; }

    /// <summary>The threshold as it stood before the reading.</summary>
    public required double Threshold { get; init; }
}

/// <summary>The most extreme values so far.</summary>
public sealed record TopRecord : MonitorRecord
{
    /// <summary>The tail that they lie in.</summary>
    public required Tail Tail { get; init; }

    /// <summary>The values, the most extreme first.</summary>
    public required IReadOnlyList<TimedValue> Values { get; init; }
}

/// <summary>A value and when it came.</summary>
/// <param name="Time">Null where readings have no times.</param>
/// <param name="Value">The value.</param>
public readonly record struct TimedValue(DateTimeOffset? Time, double Value);
