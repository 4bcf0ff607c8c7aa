namespace StreamEvt;

/// <summary>A closed episode, whole. It has the figures of the episode's closing <see cref="Alert"/>.</summary>
public sealed record EpisodeRecord : MonitorRecord
{
    /// <summary>That of its alerts.</summary>
    public required string Id { get; init; }

    /// <summary>Upper or lower.</summary>
    public required Tail Tail { get; init; }

    /// <summary>What opened it, or the limit if that was passed.</summary>
    public required Cause Cause { get; init; }

    /// <summary>When it opened; null where readings have no times.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>When its last raised value came.</summary>
    public DateTimeOffset? End { get; init; }

    /// <summary>The number of the reading that opened it.</summary>
    public long StartIndex { get; init; }

    /// <summary>The number of readings from the opening to the last raised value.</summary>
    public long Readings { get; init; }

    /// <summary>The most extreme value.</summary>
    public required double Peak { get; init; }

    /// <summary>When that value came.</summary>
    public DateTimeOffset? PeakTime { get; init; }

    /// <inheritdoc cref="Alert.Baseline"/>
    public double? Baseline { get; init; }

    /// <inheritdoc cref="Alert.Rise"/>
    public double? Rise { get; init; }

    /// <inheritdoc cref="Alert.Rarity"/>
    public Rarity? Rarity { get; init; }

    /// <summary>The chance of its peak, given recent conditions; null if there were no levels.</summary>
    public double? Probability { get; init; }

    /// <summary>Why it ended.</summary>
    public CloseReason Reason { get; init; }

    /// <inheritdoc cref="Alert.Members"/>
    public IReadOnlyList<SiteMember>? Members { get; init; }

    /// <inheritdoc cref="Alert.Shares"/>
    public IReadOnlyList<PositionShare>? Shares { get; init; }

    /// <summary>The episode that an alert closes.</summary>
    /// <exception cref="ArgumentException">The alert closes none.</exception>
    public static EpisodeRecord Of(Alert closing)
    {
        ArgumentNullException.ThrowIfNull(closing);
        return new()
        {
            Key = closing.Key,
            Time = closing.Time,
            Index = closing.Index,
            Id = closing.Id,
            Tail = closing.Tail,
            Cause = closing.Cause,
            Start = closing.Start,
            End = closing is { Start: { } start, Duration: { } duration }
                ? Clock.ToTime(Math.Clamp(start.UtcTicks + duration.Ticks, start.UtcTicks, DateTime.MaxValue.Ticks))
                : null,
            StartIndex = closing.StartIndex ?? 0,
            Readings = closing.Readings ?? 0,
            Peak = closing.Peak ?? closing.Value,
            PeakTime = closing.PeakTime,
            Baseline = closing.Baseline,
            Rise = closing.Rise,
            Rarity = closing.Rarity,
            Probability = closing.PeakProbability,
            Reason = closing.Reason ?? throw new ArgumentException("The alert closes no episode.", nameof(closing)),
            Members = closing.Members,
            Shares = closing.Shares,
        };
    }
}
