namespace StreamEvt.Cli;

/// <summary>The run could not give its result.</summary>
internal sealed class RunException(string message) : Exception(message);
