namespace StreamEvt.Hosting;

/// <summary>The run could not give its result. The message says why.</summary>
/// <param name="message">The cause, in plain words.</param>
public sealed class RunException(string message) : Exception(message);
