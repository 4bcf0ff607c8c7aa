namespace StreamEvt.Mqtt;

/// <summary>The broker cannot be used as asked. The message says why, and holds no secret.</summary>
/// <param name="broker">The broker's host and port.</param>
/// <param name="cause">What it did, as a clause.</param>
public sealed class MqttRunException(string broker, string cause) : Exception($"The broker at {broker} {cause}.")
{
    /// <summary>What the broker did, as a clause such as "cannot be reached".</summary>
    public string Cause => cause;

    /// <summary>Whether somebody must mend a setting, since time will not.</summary>
    public bool IsLasting { get; init; }
}
