using System.Globalization;

namespace StreamEvt.Kafka;

/// <summary>How to reach a Kafka cluster.</summary>
/// <param name="servers">Bootstrap servers, as <c>host:port,host:port</c>.</param>
public sealed class KafkaConnection(string servers)
{
    private const int UsualSessionMs = 10_000;
    private const int UsualLookMs = 5000;
    private const int UsualAbsenceMs = 30_000;
    private const int LongestHeartbeatMs = 3000;
    private const int RepeatWarningAfterMs = 10_000;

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

    private readonly Lock warningGate = new();
    private readonly Dictionary<string, long> warnedAt = [];

    /// <summary>Copies a connection, so that an initializer can change a part of it.</summary>
    public KafkaConnection(KafkaConnection other)
        : this((other ?? throw new ArgumentNullException(nameof(other))).Servers)
    {
        Settings = other.Settings;
        Warn = other.Warn;
        Log = other.Log;
        GetToken = other.GetToken;
    }

    /// <summary>The bootstrap servers.</summary>
    public string Servers => servers;

    /// <summary>
    /// Any librdkafka settings, TLS and SASL included. Those that delivery guarantees rest on cannot be changed.
    /// </summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// Told of outages and other trouble that the run outlasts. Secret settings never appear in the text.
    /// </summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Told of each line of librdkafka's own log, on its threads, with secret settings left out.</summary>
    public Action<LogMessage>? Log { get; init; }

    /// <summary>
    /// Gives an OAuth token, for each client at its start and before its token expires. Several threads may call it.
    /// With it, <c>sasl.mechanism</c> defaults to <c>OAUTHBEARER</c> and <c>security.protocol</c> to <c>SASL_SSL</c>. If it
    /// throws, there is a warning, and it is asked again 10 seconds later.
    /// </summary>
    public Func<Task<KafkaToken>>? GetToken { get; init; }

    /// <summary>How long the group waits for a member that has fallen silent.</summary>
    internal TimeSpan SessionTimeout => Milliseconds("session.timeout.ms", UsualSessionMs);

    /// <summary>How often a run looks for changes to its topics.</summary>
    internal TimeSpan LookAtTopicsEvery => Milliseconds("topic.metadata.refresh.interval.ms", UsualLookMs);

    /// <summary>How long a topic may be absent before it counts as deleted.</summary>
    internal TimeSpan LongestAbsence => Milliseconds("topic.metadata.propagation.max.ms", UsualAbsenceMs);

    internal IConsumer<byte[]?, byte[]?> Consumer(
        string group,
        Action<ConsumerConfig> require,
        Action<ConsumerBuilder<byte[]?, byte[]?>>? extend = null
    )
    {
        // Short waits between fetches: the client's default of a second stalls a full queue.
        var config = new ConsumerConfig(
            Merge(
                ("session.timeout.ms", $"{UsualSessionMs}"),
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
            // With this protocol the broker decides both.
            config.SessionTimeoutMs = null;
            config.PartitionAssignmentStrategy = null;
        }
        else
        {
            config.HeartbeatIntervalMs ??= Math.Min(
                LongestHeartbeatMs,
                config.SessionTimeoutMs / 3 ?? LongestHeartbeatMs
            );
        }

        require(config);
        var builder = new ConsumerBuilder<byte[]?, byte[]?>(config)
            .SetLogHandler(PassOn)
            .SetErrorHandler((_, error) => Report(error));
        extend?.Invoke(builder);
        if (GetToken is null)
        {
            return Build(builder.Build);
        }

        // A consumer asks for its token only when it is polled, and other requests come before that.
        var consumer = Build(builder.SetOAuthBearerTokenRefreshHandler(Authorise).Build);
        Authorise(consumer, null);
        return consumer;
    }

    internal IProducer<byte[]?, byte[]?> Producer(string? transactionalId = null)
    {
        var settings = Merge(("linger.ms", "5"), ("compression.type", "lz4"), ("partitioner", "murmur2_random"));
        var config = new ProducerConfig(settings) { TransactionalId = transactionalId, EnableIdempotence = true };
        var builder = new ProducerBuilder<byte[]?, byte[]?>(config)
            .SetLogHandler(PassOn)
            .SetErrorHandler((_, error) => Report(error));
        return Build((GetToken is null ? builder : builder.SetOAuthBearerTokenRefreshHandler(Authorise)).Build);
    }

    internal IAdminClient Admin(Action<Error>? onError = null, bool mayCreateTopics = true)
    {
        void OnError(IAdminClient client, Error error)
        {
            onError?.Invoke(error);
            Report(error);
        }

        var settings = Merge();
        if (!mayCreateTopics)
        {
            settings["allow.auto.create.topics"] = "false";
        }

        var builder = new AdminClientBuilder(settings).SetLogHandler(PassOn).SetErrorHandler(OnError);
        return Build((GetToken is null ? builder : builder.SetOAuthBearerTokenRefreshHandler(Authorise)).Build);
    }

    internal KafkaRunException Failure(string message) => new(Scrub(message));

    internal KafkaRunException Failure(Error error, Access access)
    {
        var cure = KafkaErrors.CureOf(error.Code, access.Permission) ?? "Start again.";
        return Failure($"{KafkaErrors.Describe(access, error)} {cure}");
    }

    /// <summary>Warns of a passing error, and says what comes <paramref name="next"/>.</summary>
    /// <exception cref="KafkaRunException">The error is lasting.</exception>
    internal void WarnOrThrow(KafkaException error, Access usualAccess, string next)
    {
        var access = error is AccessException marked ? marked.Access : usualAccess;
        var cause = KafkaErrors.CauseOf(error);
        ThrowIfLasting(cause, access);
        Report($"{KafkaErrors.Describe(access, cause)} {next}", kind: $"{access.Subject} {cause.Code}");
    }

    internal void ThrowIfLasting(Error error, Access access)
    {
        if (KafkaErrors.CureOf(error.Code, access.Permission) is not null)
        {
            throw Failure(error, access);
        }
    }

    /// <summary>
    /// Many clients meet one outage at once, so only one warning in ten seconds about the brokers is passed on.
    /// </summary>
    internal void Report(Error error) => Report($"Kafka: {error.Reason}", "broker");

    /// <summary>Passes on one warning of a kind in ten seconds.</summary>
    internal void Report(string message, string? kind = null)
    {
        lock (warningGate)
        {
            var now = Environment.TickCount64;
            foreach (var (old, _) in warnedAt.Where(warned => now - warned.Value >= RepeatWarningAfterMs))
            {
                warnedAt.Remove(old);
            }

            if (!warnedAt.TryAdd(kind ?? message, now))
            {
                return;
            }
        }

        Warn?.Invoke(Scrub(message));
    }

    private void PassOn(IClient client, LogMessage line) =>
        Log?.Invoke(new(line.Name, line.Level, line.Facility, Scrub(line.Message)));

    private void Authorise(IClient client, string? settings)
    {
        try
        {
            if (GetToken?.Invoke().GetAwaiter().GetResult() is { } token)
            {
                var expires = token.Expires.ToUnixTimeMilliseconds();
                client.OAuthBearerSetToken(token.Value, expires, "streamevt", token.Extensions.ToDictionary());
            }
        }
        catch (Exception error)
        {
            // Its text might hold a secret.
            var cause = $"No OAuth token could be had ({error.GetType().Name}).";
            Report($"{cause} Trying again.");
            client.OAuthBearerSetTokenFailure(cause);
        }
    }

    private TimeSpan Milliseconds(string setting, int usual)
    {
        var isSet = int.TryParse(Settings.GetValueOrDefault(setting), CultureInfo.InvariantCulture, out var given);
        return TimeSpan.FromMilliseconds(isSet && given > 0 ? given : usual);
    }

    private Dictionary<string, string> Merge(params (string Name, string Value)[] defaults)
    {
        var merged = defaults.ToDictionary();
        merged["bootstrap.servers"] = servers;
        merged["client.id"] = "streamevt";
        merged["reconnect.backoff.max.ms"] = "2000";
        if (GetToken is not null)
        {
            merged["sasl.mechanism"] = "OAUTHBEARER";
            merged["security.protocol"] = "SASL_SSL";
        }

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

    private string Scrub(string message)
    {
        foreach (var (name, value) in Settings)
        {
            if (value.Length > 0 && IsSecret(name))
            {
                message = message.Replace(value, "[secret]", StringComparison.Ordinal);
            }
        }

        return message;
    }

    private static bool IsSecret(string setting) =>
        SecretWords.Any(word => setting.Contains(word, StringComparison.OrdinalIgnoreCase));
}
