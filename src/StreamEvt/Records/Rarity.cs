namespace StreamEvt;

/// <summary>How rare a rise is on the record of its series or site.</summary>
/// <param name="Rank">1 for the largest so far. Beyond 64 it is an estimate.</param>
public readonly record struct Rarity(long Rank)
{
    /// <summary>
    /// The mean time between episodes that rise this far, and at most 100 times the record's span. Null without times,
    /// and for the largest rise of a record too short to fit.
    /// </summary>
    public TimeSpan? Recurrence { get; init; }

    /// <summary>The same in readings.</summary>
    public double? RecurrenceInReadings { get; init; }

    /// <summary>The time that the record covers; null without times.</summary>
    public TimeSpan? RecordSpan { get; init; }

    /// <summary>Whether the rise is rarer than the record can show, so that any recurrence is an extrapolation.</summary>
    public bool IsBeyondRecord { get; init; }
}
