namespace StreamEvt.Chaos;

/// <summary>A set of fresh topics: on a mock cluster, or on the real one that <c>STREAMEVT_TEST_KAFKA</c> names.</summary>
internal sealed class TestCluster : IDisposable
{
    private readonly int partitions;
    private readonly IProducer<string?, string?> producer;

    public TestCluster(int partitions)
    {
        var real = Environment.GetEnvironmentVariable("STREAMEVT_TEST_KAFKA");
        (this.partitions, Mock) = (partitions, string.IsNullOrEmpty(real) ? new() : null);
        Servers = Mock?.Servers ?? real ?? "";
        string[] topics = [Topic, Alerts, Estimates, State, DeadLetters];
        if (Mock is null)
        {
            using var admin = new AdminClientBuilder(new AdminClientConfig { BootstrapServers = Servers }).Build();
            admin
                .CreateTopicsAsync(
                    topics.Select(topic => new Confluent.Kafka.Admin.TopicSpecification
                    {
                        Name = topic,
                        NumPartitions = partitions,
                        Configs = topic == State ? new() { ["cleanup.policy"] = "compact" } : [],
                    })
                )
                .Wait();
        }

        foreach (var topic in topics)
        {
            Mock?.CreateTopic(topic, partitions);
        }

        producer = new ProducerBuilder<string?, string?>(
            new ProducerConfig { BootstrapServers = Servers, CompressionType = CompressionType.Lz4 }
        )
            .SetLogHandler((_, _) => { })
            .Build();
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

    /// <summary>All the committed messages of a topic, which must not have lost any to the mock's limit of 5 MiB a partition.</summary>
    public List<Message<string?, string?>> Read(string topic)
    {
        using var consumer = Consumer("reader");
        var all = Enumerable.Range(0, partitions).Select(number => new TopicPartition(topic, number)).ToList();
        if (all.Exists(partition => consumer.QueryWatermarkOffsets(partition, TimeSpan.FromSeconds(30)).Low > 0))
        {
            throw new InvalidOperationException($"{topic} has overflowed.");
        }

        consumer.Assign(all.Select(partition => new TopicPartitionOffset(partition, 0)));
        var (messages, ended) = (new List<Message<string?, string?>>(), new HashSet<int>());
        while (ended.Count < partitions)
        {
            var result = consumer.Consume(TimeSpan.FromSeconds(30))
                ?? throw new TimeoutException($"{topic} could not be read.");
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

    /// <summary>Waits until the group has checkpointed all that was sent.</summary>
    public async Task CaughtUpAsync()
    {
        using var consumer = Consumer("streamevt");
        var patience = TimeSpan.FromSeconds(30);
        await Wait.UntilAsync("the group to catch up", () =>
            consumer
                .Committed(
                    Enumerable.Range(0, partitions).Select(number => new TopicPartition(Topic, number)),
                    patience
                )
                .TrueForAll(done => done.Offset >= consumer.QueryWatermarkOffsets(done.TopicPartition, patience).High)
        );
    }

    public void Dispose()
    {
        producer.Dispose();
        Mock?.Dispose();
    }

    private IConsumer<string?, string?> Consumer(string group) => new ConsumerBuilder<string?, string?>(
            new ConsumerConfig
            {
                BootstrapServers = Servers,
                GroupId = group,
                EnableAutoCommit = false,
                EnablePartitionEof = true,
                FetchWaitMaxMs = 10,
            }
        ).SetLogHandler((_, _) => { }).Build();
}
