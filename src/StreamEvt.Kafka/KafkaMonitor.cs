using System.Collections.Concurrent;

namespace StreamEvt.Kafka;

/// <summary>
/// Monitors a topic with its state in Kafka, so that processes can share the work and take over from each other.
/// Records reach the output topics exactly once, for readers that read committed messages.
/// </summary>
/// <param name="connection">The cluster.</param>
/// <param name="options">The topics and the pace.</param>
/// <param name="startMonitors">Makes the empty monitors of one partition.</param>
public sealed class KafkaMonitor(
    KafkaConnection connection,
    KafkaMonitorOptions options,
    Func<MonitorSet> startMonitors
)
{
    private static readonly TimeSpan LongestShutdown = TimeSpan.FromSeconds(25);

    private readonly ConcurrentDictionary<int, PartitionWorker> workers = new();
    private readonly Lock delivering = new();
    private readonly Lease lease = new(connection.SessionTimeout);
    private volatile bool started;

    /// <summary>The partitions that this process owns.</summary>
    /// <remarks>It is a copy, and any thread may ask for it while partitions come and go.</remarks>
    public IReadOnlyList<PartitionStatus> Partitions =>
        [.. workers.ToArray().OrderBy(owned => owned.Key).Select(owned => owned.Value.Status)];

    /// <summary>Whether the cluster answers and every owned partition is running.</summary>
    public bool IsReady =>
        started && (workers.IsEmpty || (lease.IsHeld && Partitions.All(partition => partition.IsRunning)));

    /// <summary>
    /// Lets any thread look at the monitors of each running partition in turn. That partition waits meanwhile.
    /// </summary>
    public void Inspect(Action<MonitorSet> look)
    {
        foreach (var worker in workers.Values)
        {
            worker.Running?.Inspect(look);
        }
    }

    /// <summary>Runs until <paramref name="stop"/>, and then writes a checkpoint. Outages pause it.</summary>
    /// <param name="sink">
    /// Also gets every record, one call at a time and at least once: after a crash, those since the last checkpoint
    /// come again. While it waits, the run waits. The summaries come at the end.
    /// </param>
    /// <param name="stop">Ends the run in good order.</param>
    /// <exception cref="KafkaRunException">The run cannot go on without an operator.</exception>
    public Task RunAsync(
        Func<IReadOnlyList<MonitorRecord>, CancellationToken, Task>? sink = null,
        CancellationToken stop = default
    ) => RunAsync(sink, settle: null, stop);

    /// <summary>As above, for a sink that keeps records in a buffer.</summary>
    /// <param name="sink">Also gets every record, one call at a time and at least once.</param>
    /// <param name="settle">
    /// Called before each checkpoint, and never during a call of the sink. It returns when all that the sink has had is
    /// safe, since those records will not come again.
    /// </param>
    /// <param name="stop">Ends the run in good order.</param>
    /// <exception cref="KafkaRunException">The run cannot go on without an operator.</exception>
    public async Task RunAsync(
        Func<IReadOnlyList<MonitorRecord>, CancellationToken, Task>? sink,
        Action? settle,
        CancellationToken stop = default
    )
    {
        void Settle()
        {
            lock (delivering)
            {
                settle?.Invoke();
            }
        }

        void Deliver(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
        {
            lock (delivering)
            {
                sink?.Invoke(records, cancellation).GetAwaiter().GetResult();
            }
        }

        var outputs = OutputTopics();
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var watching = Task.CompletedTask;
        try
        {
            var otherGroups = new OtherGroups(connection, options);
            var startUp = new StartUp(connection, options, otherGroups);
            var partitions = await Task.Run(() => startUp.PrepareAsync(outputs, stop), stop).ConfigureAwait(false);
            var outputPartitions = outputs.ToDictionary(topic => topic, topic => partitions[topic]);
            var run = new RunContext(connection, options, outputPartitions, startMonitors, Deliver, lease)
            {
                InputPartitions = partitions[options.Topic],
                Settle = Settle,
                OtherGroups = otherGroups,
                Sites = partitions[options.Topic] > 1 ? new() : null,
            };
            var watch = new TopicWatch(connection, options, partitions);
            watching = Task.Run(() => watch.RunAsync(ended.Token), ended.Token);
            var membership = new Membership(run, workers, watching);
            started = true;
            await RunOnOwnThreadAsync(membership, stop).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Stopped before there was anything to save.
        }
        catch (TimeoutException)
        {
            throw connection.Failure(
                "Kafka did not answer in time for the last checkpoint. "
                    + "Nothing is lost: the next run goes on from the one before."
            );
        }
        finally
        {
            await ended.CancelAsync().ConfigureAwait(false);
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <exception cref="TimeoutException">It did not end soon enough after <paramref name="stop"/>.</exception>
    private static async Task RunOnOwnThreadAsync(Membership membership, CancellationToken stop)
    {
        var running = Task.Factory.StartNew(
            () => membership.Run(stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        await running.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await running.WaitAsync(LongestShutdown, CancellationToken.None).ConfigureAwait(false);
    }

    private string[] OutputTopics()
    {
        string?[] named = [options.AlertsTopic, options.EstimatesTopic, options.DeadLetterTopic];
        var outputs = named.OfType<string>().Distinct().ToArray();
        var sharesATopic =
            outputs.Contains(options.Topic)
            || outputs.Contains(options.StateTopic)
            || options.StateTopic == options.Topic;
        if (sharesATopic)
        {
            throw connection.Failure("The readings, the state and the outputs each need a topic of their own.");
        }

        return outputs;
    }
}
