using System.Text;
using Confluent.Kafka.Admin;
using StreamEvt.Json;

namespace StreamEvt.Chaos;

/// <summary>
/// A set of fresh topics: on a mock cluster, or on the real one that <c>STREAMEVT_TEST_KAFKA</c> names.
/// </summary>
internal sealed class TestCluster : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly int partitions;
    private readonly IProducer<string?, string?> producer;

    public TestCluster(int partitions)
    {
        var real = Environment.GetEnvironmentVariable("STREAMEVT_TEST_KAFKA");
        this.partitions = partitions;
        Mock = string.IsNullOrEmpty(real) ? new() : null;
        Servers = Mock?.Servers ?? real ?? "";
        string[] topics = [Topic, Alerts, Estimates, State, DeadLetters];
        if (Mock is null)
        {
            CreateRealTopics(topics);
        }
        else
        {
            Array.ForEach(topics, topic => Mock.CreateTopic(topic, partitions));
        }

        producer = Producer();
    }

    /// <summary>Null on a real cluster.</summary>
    public MockCluster? Mock { get; }

    public string Servers { get; }

    public string Topic { get; } = $"streamevt-test-{Guid.NewGuid():N}";

    public string Alerts => $"{Topic}-alerts";

    public string Estimates => $"{Topic}-estimates";

    public string State => $"{Topic}-streamevt-state";

    public string DeadLetters => $"{Topic}-dead-letters";

    /// <summary>The arguments that watch the topic, with a session short enough for tests.</summary>
    public string[] Watch =>
        [
            "watch",
            "--kafka",
            Servers,
            "--topic",
            Topic,
            "--kafka-option",
            $"session.timeout.ms={(Mock is null ? 6000 : 3000)}",
        ];

    public void Send(IEnumerable<(string? Key, string? Value)> messages, Func<string?, int>? partition = null)
    {
        foreach (var (key, value) in messages)
        {
            producer.Produce(
                new TopicPartition(Topic, partition?.Invoke(key) ?? 0),
                new() { Key = key, Value = value }
            );
        }

        producer.Flush();
    }

    /// <summary>Sends readings as JSON, each under its own key.</summary>
    public void SendReadings(IEnumerable<Reading> readings, Func<string?, int> partition)
    {
        static (string?, string?) ToMessage(Reading reading) =>
            (reading.Key, Encoding.UTF8.GetString(ReadingJson.ToUtf8(reading)));
        Send(readings.Select(ToMessage), partition);
    }

    /// <summary>
    /// All the committed messages of a topic, which must not have lost any to the mock's limit of 5 MiB a partition.
    /// </summary>
    public List<Message<string?, string?>> Read(string topic) => Read<string?>(topic);

    /// <inheritdoc cref="Read(string)"/>
    public List<Message<T, T>> Read<T>(string topic)
    {
        using var consumer = Consumer<T>("reader");
        var all = PartitionsOf(topic);
        if (all.Exists(partition => consumer.QueryWatermarkOffsets(partition, Patience).Low > 0))
        {
            throw new InvalidOperationException($"{topic} has overflowed.");
        }

        consumer.Assign(all.Select(partition => new TopicPartitionOffset(partition, 0)));
        var messages = new List<Message<T, T>>();
        var ended = new HashSet<int>();
        while (ended.Count < partitions)
        {
            var result = consumer.Consume(Patience) ?? throw new TimeoutException($"{topic} could not be read.");
            if (result.IsPartitionEOF)
            {
                ended.Add(result.Partition);
            }
            else
            {
                messages.Add(result.Message);
            }
        }

        return messages;
    }

    /// <summary>Writes messages of another program to the first partition of a topic.</summary>
    public void Pad(string topic, int messages)
    {
        // A client of its own, since the shared one may know a topic that has since been made anew.
        using var other = Producer();
        for (var i = 0; i < messages; i++)
        {
            other.Produce(new TopicPartition(topic, 0), new() { Value = "0" });
        }

        other.Flush();
    }

    /// <summary>Writes messages again, to the first partition of a topic.</summary>
    public void Copy(IEnumerable<Message<byte[]?, byte[]?>> messages, string topic)
    {
        using var other = new DependentProducerBuilder<byte[]?, byte[]?>(producer.Handle).Build();
        foreach (var message in messages)
        {
            other.Produce(new TopicPartition(topic, 0), message);
        }

        producer.Flush();
    }

    /// <summary>The offset that a group has committed for the first partition; negative for none.</summary>
    public long GroupOffset(string group = "streamevt")
    {
        using var consumer = Consumer(group);
        return consumer.Committed([new TopicPartition(Topic, 0)], Patience)[0].Offset;
    }

    /// <summary>The offset after the last of a topic's first partition.</summary>
    public long EndOf(string topic)
    {
        using var consumer = Consumer("reader");
        return consumer.QueryWatermarkOffsets(new(topic, 0), Patience).High;
    }

    /// <summary>Waits until the group has checkpointed all that was sent.</summary>
    public async Task CaughtUpAsync()
    {
        using var consumer = Consumer("streamevt");
        bool IsAtEnd(TopicPartitionOffset done) =>
            done.Offset >= consumer.QueryWatermarkOffsets(done.TopicPartition, Patience).High;
        await Wait.UntilAsync("the group to catch up", () =>
            consumer.Committed(PartitionsOf(Topic), Patience).TrueForAll(IsAtEnd)
        );
    }

    public void Dispose()
    {
        producer.Dispose();
        Mock?.Dispose();
    }

    private void CreateRealTopics(string[] topics)
    {
        using var admin = new AdminClientBuilder(new AdminClientConfig { BootstrapServers = Servers }).Build();
        var specifications = topics.Select(topic => new TopicSpecification
        {
            Name = topic,
            NumPartitions = partitions,
            Configs = topic == State ? new() { ["cleanup.policy"] = "compact" } : [],
        });
        admin.CreateTopicsAsync(specifications).Wait();
    }

    private IProducer<string?, string?> Producer()
    {
        var config = new ProducerConfig { BootstrapServers = Servers, CompressionType = CompressionType.Lz4 };
        return new ProducerBuilder<string?, string?>(config).SetLogHandler((_, _) => { }).Build();
    }

    private List<TopicPartition> PartitionsOf(string topic) =>
        [.. Enumerable.Range(0, partitions).Select(number => new TopicPartition(topic, number))];

    private IConsumer<string?, string?> Consumer(string group) => Consumer<string?>(group);

    private IConsumer<T, T> Consumer<T>(string group)
    {
        var config = new ConsumerConfig
        {
            BootstrapServers = Servers,
            GroupId = group,
            EnableAutoCommit = false,
            EnablePartitionEof = true,
            FetchWaitMaxMs = 10,
        };
        return new ConsumerBuilder<T, T>(config).SetLogHandler((_, _) => { }).Build();
    }
}
