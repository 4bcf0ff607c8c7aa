namespace StreamEvt.Kafka;

/// <summary>
/// Keeps one partition running on a thread of its own, starting over after every error that time can mend.
/// </summary>
internal sealed class PartitionWorker : IDisposable
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource revoked = new();
    private readonly RunContext run;
    private readonly int partition;
    private volatile PartitionSession? session;

    public PartitionWorker(RunContext run, int partition, Task predecessor, CancellationToken finish)
    {
        this.run = run;
        this.partition = partition;
        var token = revoked.Token;
        Done = predecessor.ContinueWith(
            _ => Work(finish, token),
            CancellationToken.None,
            TaskContinuationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>Faults with an error that only an operator can mend.</summary>
    public Task Done { get; }

    /// <summary>The session, once it has restored its state.</summary>
    public PartitionSession? Running => session is { Checkpointed: not null } restored ? restored : null;

    public PartitionStatus Status => Running?.Status ?? new(partition, false, null, 0);

    /// <summary>Makes the worker stop without writing anything more.</summary>
    public void Dispose() => revoked.Cancel();

    private static bool IsLasting(Error error) =>
        error.Code
            is ErrorCode.TopicAuthorizationFailed
                or ErrorCode.GroupAuthorizationFailed
                or ErrorCode.TransactionalIdAuthorizationFailed
                or ErrorCode.ClusterAuthorizationFailed
                or ErrorCode.MsgSizeTooLarge;

    private void Work(CancellationToken finish, CancellationToken cancellation)
    {
        bool IsOver() => finish.IsCancellationRequested || cancellation.IsCancellationRequested;

        while (!IsOver())
        {
            try
            {
                using var attempt = new PartitionSession(run, partition);
                session = attempt;
                attempt.Run(finish, cancellation);
            }
            catch (OperationCanceledException) when (IsOver())
            {
                session = null;
            }
            catch (KafkaException error)
            {
                session = null;
                if (IsLasting(error.Error))
                {
                    throw run.Connection.Failure($"Partition {partition}: {error.Message}");
                }

                run.Connection.Report($"Partition {partition} starts again from its last checkpoint: {error.Message}");
                cancellation.WaitHandle.WaitOne(RetryAfter);
            }
        }
    }
}
