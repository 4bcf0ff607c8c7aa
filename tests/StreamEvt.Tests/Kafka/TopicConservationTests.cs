using Confluent.Kafka;
using StreamEvt.Chaos;
using StreamEvt.Kafka;

namespace StreamEvt.Tests;

/// <summary>What came in is what the summaries count, plus the dead letters that belong to no series.</summary>
[Trait("Category", "Long")]
public sealed class TopicConservationTests : OnMockCluster
{
    private const int Rounds = 4;
    private const int RoundLength = 1500;
    private const int MaxKeys = 3;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Every_message_is_counted_once_through_restarts_and_failures(int seed)
    {
        var random = new SeededRandom(seed);
        var feed = Enumerable.Range(0, Rounds * RoundLength).Select(index => Draw(random, index)).ToList();
        var records = new List<MonitorRecord>();
        var monitor = Monitor();
        foreach (var (round, messages) in feed.Chunk(RoundLength).Index())
        {
            Cluster.Send(messages.Select(message => ((string?)message.Key, (string?)message.Text)));
            records.Clear();
            monitor = Monitor();
            if (round % 2 == 0)
            {
                await FailBeforeCheckpointAsync(monitor, records);
                continue;
            }

            Mock.FailNext(
                random.Below(2) == 0 ? Request.Produce : Request.EndTransaction,
                ErrorCode.InvalidProducerEpoch
            );
            await monitor.RunAsync((some, _) => Keep(some, records)).WaitAsync(Patience);
        }

        var watched = new HashSet<string>();
        var ofNoSeries = 0;
        var deadLetters = 0;
        foreach (var (key, _, isRubbish) in feed)
        {
            if (!isRubbish && watched.Count < MaxKeys)
            {
                watched.Add(key);
            }

            ofNoSeries += watched.Contains(key) ? 0 : 1;
            deadLetters += isRubbish || !watched.Contains(key) ? 1 : 0;
        }

        var counted = records
            .OfType<Summary>()
            .Sum(one => one.Readings + one.Missing + one.Rejected + one.Late + one.Skipped + one.Waiting);
        Assert.Equal(feed.Count, counted + ofNoSeries);
        Assert.Equal(deadLetters, Cluster.Read(Cluster.DeadLetters).Count);
        var account = records.OfType<Notice>().Last().Message;
        Assert.StartsWith(FormattableString.Invariant($"{deadLetters:N0} messages"), account, StringComparison.Ordinal);
        Assert.Contains(
            FormattableString.Invariant($"with {ofNoSeries:N0} readings"),
            account,
            StringComparison.Ordinal
        );
    }

    /// <summary>Four keys for three places, with rubbish, missing values, late times and wild ones.</summary>
    private static (string Key, string Text, bool IsRubbish) Draw(SeededRandom random, int index)
    {
        var key = $"k{random.Below(MaxKeys + 1)}";
        var kind = random.Below(50);
        var hours = kind switch
        {
            0 => index - 500,
            1 when index % 10 == 0 => index + 500_000,
            _ => index,
        };
        var value = kind == 2 ? "null" : $"{random.Below(1000)}";
        var isRubbish = kind == 3;
        return (
            key,
            isRubbish ? "rubbish" : $$"""{"time":"{{Start.AddHours(hours):O}}","value":{{value}}}""",
            isRubbish
        );
    }

    private static Task Keep(IReadOnlyList<MonitorRecord> some, List<MonitorRecord> all)
    {
        all.AddRange(some);
        return Task.CompletedTask;
    }

    private static async Task FailBeforeCheckpointAsync(KafkaMonitor monitor, List<MonitorRecord> records)
    {
        void Settle()
        {
            if (records.Count > 0)
            {
                throw new IOException();
            }
        }

        var running = monitor.RunAsync((some, _) => Keep(some, records), Settle, CancellationToken.None);
        await Assert.ThrowsAsync<IOException>(() => running.WaitAsync(Patience));
    }

    private KafkaMonitor Monitor() =>
        new(Connection, new(Cluster.Topic) { StopAtEnd = true }, () =>
            new(MonitorOptions.Sensor) { MaxKeys = MaxKeys }
        );
}
