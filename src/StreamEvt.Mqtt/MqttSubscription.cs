namespace StreamEvt.Mqtt;

/// <summary>The topics that are read, and the session in which the broker keeps their messages.</summary>
public sealed record MqttSubscription
{
    /// <summary>Subscribes to topic filters, in which <c>+</c> stands for one level and a last <c>#</c> for any number.</summary>
    /// <exception cref="FormatException">There is none, one is not valid, or two match the same topic.</exception>
    public MqttSubscription(params IReadOnlyList<string> filters)
    {
        ArgumentNullException.ThrowIfNull(filters);
        Filters = [.. filters.Distinct()];
        TopicFilters.Check(Filters);
    }

    /// <summary>The topic filters.</summary>
    public IReadOnlyList<string> Filters { get; }

    /// <summary>
    /// Names a session that the broker keeps for a week without its client, which is one process at a time. With null
    /// the session outlasts an outage, but not the run.
    /// </summary>
    public string? ClientId { get; init; }

    /// <summary>A topic that is passed over though a filter matches it, such as that of the run's own alerts.</summary>
    public string? ExceptTopic { get; init; }
}
