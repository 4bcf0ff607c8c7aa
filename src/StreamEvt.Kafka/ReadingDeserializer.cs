namespace StreamEvt.Kafka;

/// <summary>Turns a message of any format into its readings, of which it may have none.</summary>
/// <remarks>
/// Several threads call it, and it must give the same readings when a message is read again. To reject a message it
/// throws a <see cref="FormatException"/>, an <see cref="InvalidDataException"/> or an <see cref="EndOfStreamException"/>.
/// Anything else is taken for an outage, as of a schema registry: there is a warning, and the message is tried again.
/// </remarks>
/// <param name="topic">The topic of readings.</param>
/// <param name="message">The message, which is never a tombstone.</param>
public delegate IEnumerable<Reading> ReadingDeserializer(string topic, Message<byte[]?, byte[]?> message);
