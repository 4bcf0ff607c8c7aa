using System.Diagnostics;

namespace StreamEvt.Kafka;

/// <summary>
/// Keeps one partition running on a thread of its own, starting over after every error that time can mend.
/// </summary>
internal sealed class PartitionWorker : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(4);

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

    private void Work(CancellationToken finish, CancellationToken cancellation)
    {
        using var over = CancellationTokenSource.CreateLinkedTokenSource(finish, cancellation);
        bool IsOver() => finish.IsCancellationRequested || cancellation.IsCancellationRequested;

        var pause = FirstPause;
        while (!IsOver())
        {
            var started = Stopwatch.GetTimestamp();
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
                var next = $"Partition {partition} starts again from its last checkpoint.";
                run.Connection.WarnOrThrow(error, Access.Reading(run.Options.Topic), next);
                var failedAtOnce = Stopwatch.GetElapsedTime(started) < LongestPause;
                pause = failedAtOnce ? pause : FirstPause;
                over.Token.WaitHandle.WaitOne(pause);
                pause = pause < LongestPause ? pause * 2 : LongestPause;
            }
        }
    }
}
