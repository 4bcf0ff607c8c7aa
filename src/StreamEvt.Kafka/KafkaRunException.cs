namespace StreamEvt.Kafka;

/// <summary>A run on Kafka cannot go on without an operator. The message says why.</summary>
public sealed class KafkaRunException : Exception
{
    internal KafkaRunException(string message)
        : base(message) { }
}
