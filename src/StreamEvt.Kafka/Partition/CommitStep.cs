namespace StreamEvt.Kafka;

/// <summary>The moments of a commit, in order. A crash at any of them must lose and double nothing.</summary>
internal enum CommitStep
{
    Begun,
    OutputsSent,
    OutputsStored,
    SeriesStored,
    MarkerStored,
    Committed,
}

/// <summary>Lets the crash tests stop a process at an exact step, which random kills would seldom hit.</summary>
internal static class CommitSteps
{
    public static Action<CommitStep>? Reached { get; set; }
}
