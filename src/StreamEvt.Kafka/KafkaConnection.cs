namespace StreamEvt.Kafka;

/// <summary>How to reach a Kafka cluster.</summary>
/// <param name="servers">Bootstrap servers, as <c>host:port,host:port</c>.</param>
public sealed class KafkaConnection(string servers)
{
    private static readonly string[] SecretWords =
    [
        "password",
        "secret",
        "token",
        "key.pem",
        "passphrase",
        "jaas",
        "oauthbearer.config",
    ];

    /// <summary>The bootstrap servers.</summary>
    public string Servers => servers;

    /// <summary>Any librdkafka settings, TLS and SASL included. Those that delivery guarantees rest on cannot be changed.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();

    /// <summary>Told of outages and other trouble that the run outlasts. Secret settings never appear in the text.</summary>
    public Action<string>? Warn { get; init; }

    private string? LastWarning { get; set; }

    private long LastWarnedAt { get; set; }

    internal IConsumer<byte[]?, byte[]?> Consumer(
        string group,
        Action<ConsumerConfig> require,
        Action<ConsumerBuilder<byte[]?, byte[]?>>? extend = null
    )
    {
        // Short waits between fetches: the client's default of a second stalls a full queue.
        var config = new ConsumerConfig(
            Merge(
                ("session.timeout.ms", "10000"),
                ("partition.assignment.strategy", "cooperative-sticky"),
                ("fetch.queue.backoff.ms", "10"),
                ("fetch.wait.max.ms", "50"),
                ("queued.max.messages.kbytes", "16384"),
                ("auto.offset.reset", "earliest")
            )
        )
        {
            GroupId = group,
            IsolationLevel = IsolationLevel.ReadCommitted,
        };
        if (config.GroupProtocol == GroupProtocol.Consumer)
        {
            (config.SessionTimeoutMs, config.PartitionAssignmentStrategy) = (null, null);
        }
        else
        {
            config.HeartbeatIntervalMs ??= Math.Min(3000, config.SessionTimeoutMs / 3 ?? 3000);
        }

        require(config);
        var builder = new ConsumerBuilder<byte[]?, byte[]?>(config)
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => Report(error));
        extend?.Invoke(builder);
        return Build(builder.Build);
    }

    internal IProducer<byte[]?, byte[]?> Producer(string? transactionalId = null)
    {
        var config = new ProducerConfig(
            Merge(("linger.ms", "5"), ("compression.type", "lz4"), ("partitioner", "murmur2_random"))
        )
        {
            TransactionalId = transactionalId,
            EnableIdempotence = true,
        };
        return Build(
            new ProducerBuilder<byte[]?, byte[]?>(config)
                .SetLogHandler((_, _) => { })
                .SetErrorHandler((_, error) => Report(error))
                .Build
        );
    }

    internal IAdminClient Admin(Action<Error> onError) =>
        Build(
            new AdminClientBuilder(Merge())
                .SetLogHandler((_, _) => { })
                .SetErrorHandler(
                    (_, error) =>
                    {
                        onError(error);
                        Report(error);
                    }
                )
                .Build
        );

    internal KafkaRunException Failure(string message) => new(Scrub(message));

    /// <summary>Many clients meet one outage at once, so only one warning in ten seconds about the brokers is passed on.</summary>
    internal void Report(Error error) => Report($"Kafka: {error.Reason}", "broker");

    internal void Report(string message, string? kind = null)
    {
        lock (SecretWords)
        {
            if ((kind ?? message) == LastWarning && Environment.TickCount64 - LastWarnedAt < 10_000)
            {
                return;
            }

            (LastWarning, LastWarnedAt) = (kind ?? message, Environment.TickCount64);
        }

        Warn?.Invoke(Scrub(message));
    }

    private Dictionary<string, string> Merge(params (string Name, string Value)[] defaults)
    {
        var merged = defaults.ToDictionary();
        (merged["bootstrap.servers"], merged["client.id"], merged["reconnect.backoff.max.ms"]) = (
            servers,
            "streamevt",
            "2000"
        );
        foreach (var (name, value) in Settings)
        {
            merged[name] = value;
        }

        return merged;
    }

    private T Build<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            throw Failure($"A Kafka client setting is not valid: {error.Message}");
        }
    }

    private string Scrub(string message) =>
        Settings
            .Where(setting =>
                setting.Value.Length > 0
                && SecretWords.Any(word => setting.Key.Contains(word, StringComparison.OrdinalIgnoreCase))
            )
            .Aggregate(message, (text, secret) => text.Replace(secret.Value, "[secret]", StringComparison.Ordinal));
}

/// <summary>A run on Kafka cannot go on without an operator. The message says why.</summary>
public sealed class KafkaRunException : Exception
{
    internal KafkaRunException(string message)
        : base(message) { }
}
