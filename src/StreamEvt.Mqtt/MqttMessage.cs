namespace StreamEvt.Mqtt;

/// <summary>A message as it arrived.</summary>
/// <param name="Topic">Its topic.</param>
/// <param name="Payload">Its bytes. Those of a message too large for a reading are cut short.</param>
/// <param name="Time">When it arrived, since MQTT carries no time.</param>
/// <param name="Mark">What it is known by if the broker sends it again; 0 at QoS 0, where that never happens.</param>
public sealed record MqttMessage(string Topic, ReadOnlyMemory<byte> Payload, DateTimeOffset Time, long Mark);
