namespace StreamEvt.Kafka;

/// <summary>An OAuth bearer token, for SASL/OAUTHBEARER.</summary>
/// <param name="value">The token.</param>
/// <param name="expires">When it expires. Another is asked for some time before that.</param>
public sealed class KafkaToken(string value, DateTimeOffset expires)
{
    /// <summary>The token.</summary>
    public string Value => value;

    /// <summary>When it expires.</summary>
    public DateTimeOffset Expires => expires;

    /// <summary>SASL extensions that the cluster asks for, such as <c>logicalCluster</c>.</summary>
    public IReadOnlyDictionary<string, string> Extensions { get; init; } = new Dictionary<string, string>();
}
