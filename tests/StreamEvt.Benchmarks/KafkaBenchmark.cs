using System.Globalization;
using System.Text.Json;
using Confluent.Kafka;
using StreamEvt.Chaos;
using StreamEvt.Kafka;

namespace StreamEvt.Benchmarks;

/// <summary>
/// The Kafka monitor beside a bare consumer. Each is timed from its first message to its last, since joining a group is
/// no work per reading.
/// </summary>
internal static class KafkaBenchmark
{
    private const int Partitions = 4;
    private const int Keys = 20;
    private const int Count = 1_000_000;

    public static void Run()
    {
        using var cluster = new TestCluster(Partitions);
        var start = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);
        var readings = Draw(SimulationKind.Methane, Count)
            .Select((value, i) => new Reading($"{i % Keys}", start.AddSeconds(i / Keys), value));
        cluster.SendReadings(readings, key => int.Parse(key ?? "", CultureInfo.InvariantCulture) % Partitions);

        // The first turn warms up, and the median of the other five counts.
        var turns = Enumerable
            .Range(0, 6)
            .Select(turn => (Own: Watch(cluster, turn), Bare: Bare(cluster)))
            .Skip(1)
            .ToList();
        Compare(
            "`watch --kafka`, checkpointing four times a second",
            "a bare consume-and-parse loop",
            Count,
            turns.Select(turn => turn.Own).Order().ElementAt(2),
            turns.Select(turn => turn.Bare).Order().ElementAt(2)
        );
    }

    private static double Watch(TestCluster cluster, int turn)
    {
        using var stop = new CancellationTokenSource();
        var options = new KafkaMonitorOptions(cluster.Topic)
        {
            Group = $"turn-{turn}",
            StateTopic = cluster.State,
            CheckpointEvery = TimeSpan.FromMilliseconds(250),
        };
        var watch = new Stopwatch();
        MonitorOptions OptionsFor(string key)
        {
            watch.Start();
            return MonitorOptions.Sensor;
        }

        var monitor = new KafkaMonitor(new(cluster.Servers), options, () => new(OptionsFor));
        var running = monitor.RunAsync(stop: stop.Token);
        while (!running.IsCompleted && monitor.Partitions.Count(partition => partition.Lag == 0) < Partitions)
        {
            Thread.Sleep(5);
        }

        var seconds = watch.Elapsed.TotalSeconds;
        stop.Cancel();
        running.Wait(CancellationToken.None);
        return seconds;
    }

    private static double Bare(TestCluster cluster)
    {
        var config = new ConsumerConfig
        {
            BootstrapServers = cluster.Servers,
            GroupId = "bare",
            EnableAutoCommit = false,
            FetchWaitMaxMs = 10,
            FetchQueueBackoffMs = 10,
        };
        using var consumer = new ConsumerBuilder<byte[], byte[]>(config).Build();
        consumer.Assign(
            Enumerable.Range(0, Partitions).Select(number => new TopicPartitionOffset(cluster.Topic, number, 0))
        );
        var watch = new Stopwatch();
        var sum = 0.0;
        for (var i = 0; i < Count; i++)
        {
            var result = consumer.Consume(TimeSpan.FromSeconds(20))
                ?? throw new TimeoutException("The topic overflowed.");
            sum += Parse(result.Message.Value);
            watch.Start();
        }

        return sum > 0 ? watch.Elapsed.TotalSeconds : double.NaN;
    }

    /// <summary>Returns a sum of what it read, so that the work cannot be optimised away.</summary>
    private static double Parse(byte[] message)
    {
        var json = new Utf8JsonReader(message);
        var sum = 0.0;
        while (json.Read())
        {
            sum += json.TokenType switch
            {
                JsonTokenType.Number => json.GetDouble(),
                JsonTokenType.String when json.TryGetDateTimeOffset(out var time) => time.Second,
                _ => 0,
            };
        }

        return sum;
    }
}
