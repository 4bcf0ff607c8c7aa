using System.Text;
using StreamEvt.Json;
using StreamEvt.Kafka;
using StreamEvt.Numerics;
using StreamEvt.Simulation;

namespace StreamEvt.Chaos;

/// <summary>
/// A feed that is sent bit by bit while processes come and go, and whose records must equal an unbroken run's.
/// </summary>
internal sealed class Trial : IDisposable
{
    private readonly int partitions;
    private readonly Reading[] feed;
    private int sent;

    public Trial(int partitions = 2, int readingsPerKey = 4000)
    {
        this.partitions = partitions;
        Cluster = new(partitions);
        var start = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);
        IEnumerable<Reading> Series(int key) =>
            new Simulator(SimulationKind.Methane, key)
                .Values(readingsPerKey)
                .Select((value, hour) => new Reading($"{key}", start.AddHours(hour), value));
        feed = [.. Enumerable.Range(0, 2 * partitions).SelectMany(Series).OrderBy(reading => reading.Time)];
    }

    public TestCluster Cluster { get; }

    private string[] Arguments =>
        [.. Cluster.Watch, "--estimates-topic", Cluster.Estimates, "--risk", "0.02,0.002", "--checkpoint", "300ms"];

    public ToolProcess Start() => new(Arguments);

    /// <summary>Sends the next share of the feed.</summary>
    public void Send(double share)
    {
        var from = sent;
        sent = Math.Min(feed.Length, sent + (int)Math.Ceiling(share * feed.Length));
        Cluster.SendReadings(feed[from..sent], key => (key?[0] ?? 0) % partitions);
    }

    /// <summary>Sends a share of the feed evenly over some tenths of a second.</summary>
    public async Task TrickleAsync(double share, int tenths)
    {
        for (var i = 0; i < tenths; i++)
        {
            Send(share / tenths);
            await Task.Delay(100);
        }
    }

    /// <summary>
    /// Keeps two processes at work, and kills one while readings flow, a random moment after the group was last seen
    /// working.
    /// </summary>
    public async Task KillAtRandomAsync(int kills)
    {
        var random = new SeededRandom(1);
        ToolProcess[] processes = [Start(), Start()];
        try
        {
            for (var kill = 0; kill < kills; kill++)
            {
                Send(0.1 / kills);
                await Cluster.CaughtUpAsync();
                await TrickleAsync(0.6 / kills, 1 + random.Below(6));
                Send(0.2 / kills);
                await Task.Delay(random.Below(150));
                var victim = random.Below(2);
                if (processes[victim].HasExited)
                {
                    throw new InvalidOperationException($"A process ended by itself: {processes[victim].Error}");
                }

                processes[victim].Dispose();
                processes[victim] = Start();
            }
        }
        finally
        {
            Array.ForEach(processes, process => process.Dispose());
        }
    }

    /// <summary>Runs a process that kills itself at a step of a commit, feeding it until it has.</summary>
    public async Task CrashAtAsync(CommitStep step)
    {
        using var process = new ToolProcess(["crash-at", $"{step}", .. Arguments], "StreamEvt.Chaos");
        Send(0.04);
        while (!process.HasExited)
        {
            if (sent == feed.Length)
            {
                throw new InvalidOperationException($"The feed ran out before {step} was reached: {process.Error}");
            }

            await TrickleAsync(0.0005, 1);
        }

        if (await process.ExitAsync() is 0 or 1 or 2)
        {
            throw new InvalidOperationException($"The process ended by itself: {process.Error}");
        }
    }

    /// <summary>Sends the rest, runs a last process to the end, and returns how many records were checked.</summary>
    /// <exception cref="InvalidOperationException">A record is lost, doubled, changed or out of order.</exception>
    public async Task<int> FinishAsync()
    {
        Send(1);
        using (var last = new ToolProcess([.. Arguments, "--stop-at-end"]))
        {
            await last.SucceedAsync();
        }

        var unbroken = new List<MonitorRecord>();
        var options = MonitorOptions.Sensor with
        {
            Risks = [Risk.Of(0.02), Risk.Of(0.002)],
            Emit = Emit.Alerts | Emit.Estimates,
        };
        new MonitorSet(options).Observe(feed, unbroken.Add);
        return Compare(Cluster.Alerts, unbroken.OfType<Alert>())
            + Compare(Cluster.Estimates, unbroken.OfType<EstimateRecord>());
    }

    public void Dispose() => Cluster.Dispose();

    private int Compare(string topic, IEnumerable<MonitorRecord> records)
    {
        var expected = records
            .OrderBy(record => record.Key, StringComparer.Ordinal)
            .Select(record => Encoding.UTF8.GetString(RecordJson.ToUtf8(record)))
            .ToList();
        var found = Cluster
            .Read(topic)
            .OrderBy(message => message.Key, StringComparer.Ordinal)
            .Select(message => message.Value ?? "")
            .ToList();
        if (expected.SequenceEqual(found))
        {
            return found.Count;
        }

        var lost = expected.Except(found).Count();
        var doubled = found.Count - found.Distinct().Count();
        var changed = found.Except(expected).Count();
        throw new InvalidOperationException(
            $"{topic}: {lost} of {expected.Count} records lost, {doubled} doubled, {changed} changed."
        );
    }
}
