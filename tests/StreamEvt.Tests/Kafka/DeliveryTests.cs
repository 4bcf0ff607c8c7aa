using Confluent.Kafka;
using StreamEvt.Chaos;
using StreamEvt.Hosting;
using StreamEvt.Kafka;
using StreamEvt.Reactive;

namespace StreamEvt.Tests;

/// <summary>Nothing is marked as done before it is.</summary>
[Trait("Category", "Long")]
public sealed class DeliveryTests : OnMockCluster
{
    private const string Group = "library";

    private static readonly MonitorOptions EveryReading = MonitorOptions.Sensor with { Emit = Emit.Readings };

    [Theory]
    [InlineData("loop")]
    [InlineData("pipeline")]
    [InlineData("buffer")]
    public async Task A_handler_that_throws_leaves_its_reading_uncommitted(string way)
    {
        Send(0, 5000);
        var source = Connection.ReadAsync(Cluster.Topic, Group);
        var items = way switch
        {
            "loop" => source.Select(object (reading) => reading),
            "pipeline" => new MonitorPipeline(new(EveryReading)).RunAsync(source).OfType<ReadingRecord>(),
            _ => source.AsObservable().AsAsyncEnumerable().Select(object (reading) => reading),
        };
        await Assert.ThrowsAsync<IOException>(async () =>
        {
            await foreach (var _ in items.Skip(10))
            {
                // Long enough for the source to read on, and for the client to commit.
                await Task.Delay(1000);
                throw new IOException();
            }
        });
        Assert.InRange(Cluster.GroupOffset(Group), way == "loop" ? 10 : long.MinValue, 10);
        Assert.Equal(
            way == "buffer",
            Warnings.Any(text => text.Contains("stays where it is", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task Behind_a_pipeline_and_a_filter_the_group_follows_what_is_handled()
    {
        Send(0, 5000);
        using var stop = new CancellationTokenSource();
        var positive = Connection.ReadAsync(Cluster.Topic, Group).Where(reading => reading.Value > 0);
        var running = new MonitorPipeline(new(EveryReading)) { Stop = stop.Token }
            .RunAsync(positive)
            .CountAsync();
        await Wait.UntilAsync("the group to catch up", () => Cluster.GroupOffset(Group) == 5000);
        await stop.CancelAsync();
        await running;
    }

    [Fact]
    public async Task A_source_without_permission_says_so()
    {
        Send(0, 10);
        Mock.FailNext(Request.Fetch, [.. Enumerable.Repeat(ErrorCode.TopicAuthorizationFailed, 10)]);
        var reading = Connection.ReadAsync(Cluster.Topic, Group).FirstAsync().AsTask();
        var error = await Assert.ThrowsAsync<KafkaRunException>(() => reading.WaitAsync(Patience));
        Assert.Contains("Read permission", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task No_checkpoint_is_written_until_the_output_is_settled()
    {
        Send(0, 1000);
        var hasRecords = false;
        Task Deliver(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation) =>
            Task.FromResult(hasRecords = true);
        void Settle()
        {
            if (hasRecords)
            {
                throw new IOException("The disk is full.");
            }
        }

        var monitor = new KafkaMonitor(Connection, new(Cluster.Topic) { StopAtEnd = true }, () => new(EveryReading));
        using var engine = new KafkaEngine(monitor);
        await Assert.ThrowsAsync<IOException>(() => engine.RunAsync(Deliver, Settle, CancellationToken.None));
        Assert.Equal(0, Marker.Read(Cluster.Read<byte[]>(Cluster.State)[^1].Value).NextOffset);
    }

    [Fact]
    public async Task The_groups_offset_never_goes_back_during_a_restore()
    {
        Send(0, 100);
        (await WatchAsync()).Succeeded();

        // The monitors are made as a restore begins, so this one lasts until the offset has been looked at.
        using var looked = new ManualResetEventSlim();
        MonitorSet Start()
        {
            looked.Wait(Patience);
            return new(MonitorOptions.Sensor);
        }

        Mock.StartCounting();
        var running = new KafkaMonitor(Connection, new(Cluster.Topic) { StopAtEnd = true }, Start).RunAsync();
        await Wait.UntilAsync("two commits", () => Mock.Count(Request.OffsetCommit) >= 2);
        var during = Cluster.GroupOffset();
        looked.Set();
        await running;
        Assert.Equal(100, during);
    }
}
