using System.Reactive.Linq;
using System.Threading.Channels;
using StreamEvt.Reactive;

namespace StreamEvt.Tests;

public class PipelineTests
{
    private static readonly MonitorOptions Options = MonitorOptions.Sensor with { Emit = Emit.Readings | Emit.Alerts };

    [Fact]
    public async Task The_pipeline_gives_the_monitors_own_records()
    {
        var readings = Normal(10_000).Hourly();
        var records = await new MonitorPipeline(new(Options)).RunAsync(readings.ToAsyncEnumerable()).ToListAsync();
        Assert.Equal(Options.Run(readings).Json(), records.Json());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public async Task Several_threads_give_the_same_records_in_the_same_order(int threads)
    {
        var random = new SeededRandom(1);
        Reading[] readings =
        [
            .. Normal(40_000)
                .Hourly()
                .Select((reading, i) => reading with { Key = $"key {random.Below(5 + i / 1000)}" }),
        ];
        async Task<string[]> RunAsync(int count)
        {
            var pipeline = new MonitorPipeline(new(Options) { MaxKeys = 30 }) { Threads = count };
            var records = await pipeline.RunAsync(readings.ToAsyncEnumerable()).ToListAsync();
            return records.Json();
        }

        Assert.Equal(await RunAsync(1), await RunAsync(threads));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Batches_that_are_joined_for_many_keys_give_the_records_of_each_reading_in_turn(int threads)
    {
        // Keys come in turn, some leave their turn, and new ones join.
        var random = new SeededRandom(2);
        string KeyAt(int i) => $"key {(i % 13 == 0 ? random.Below(300 + i / 5000) : i % 300)}";
        Reading[] readings = [.. Normal(150_000).Select((value, i) => new Reading(KeyAt(i), null, value))];
        var options = MonitorOptions.Sensor.At(0.01);
        var batches = readings.Chunk(3000).Select(batch => new ReadOnlyMemory<Reading>(batch));
        var pipeline = new MonitorPipeline(new(options)) { Threads = threads };
        var steps = await pipeline.RunAsync(batches.ToAsyncEnumerable()).ToListAsync();
        Assert.Equal(readings.Length, steps.Sum(step => step.Readings));
        Assert.Equal(options.Run(readings).Json(), steps.SelectMany(step => step.Records).Json());
    }

    [Fact]
    public async Task A_slow_subscriber_holds_a_fast_source_back()
    {
        var produced = 0L;
        IEnumerable<double> Endless()
        {
            while (true)
            {
                yield return Math.Sin(Interlocked.Increment(ref produced));
            }
        }

        await using var records = new MonitorPipeline(new(Options))
            .RunAsync(Endless().ToObservable().ToReadings().AsAsyncEnumerable())
            .GetAsyncEnumerator();
        Assert.True(await records.MoveNextAsync());
        await Task.Delay(500);

        // A dozen batches and the bridge's buffer are all that can wait.
        Assert.InRange(Interlocked.Read(ref produced), 1, 12 * 4096 + 1030);
    }

    [Fact]
    public async Task A_lone_reading_does_not_wait_for_a_batch_to_fill()
    {
        var feed = Channel.CreateUnbounded<Reading>();
        await using var records = new MonitorPipeline(new(Options))
            .RunAsync(feed.Reader.ReadAllAsync())
            .GetAsyncEnumerator();
        feed.Writer.TryWrite(new(42));
        Assert.True(await records.MoveNextAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(30)));
        Assert.Equal(42, Assert.IsType<ReadingRecord>(records.Current).Value);
    }

    [Fact]
    public async Task A_failing_source_delivers_its_readings_and_then_its_error()
    {
        var source = Observable
            .Range(1, 50)
            .Select(value => new Reading(value))
            .Concat(Observable.Throw<Reading>(new IOException("lost")));
        var seen = 0;
        await Assert.ThrowsAsync<IOException>(async () =>
            await new MonitorPipeline(new(Options)).RunAsync(source.AsAsyncEnumerable()).AsObservable().Do(_ => seen++)
        );
        Assert.Equal(50, seen);
    }

    [Fact]
    public async Task A_source_that_is_cancelled_from_elsewhere_has_failed()
    {
        static async IAsyncEnumerable<Reading> TimingOut()
        {
            yield return new(1);
            await Task.Yield();
            throw new TaskCanceledException();
        }

        IAsyncEnumerable<Reading>[] sources = [TimingOut(), TimingOut().AsObservable().AsAsyncEnumerable()];
        foreach (var source in sources)
        {
            var records = new MonitorPipeline(new(Options)).RunAsync(source);
            await Assert.ThrowsAnyAsync<OperationCanceledException>(async () => await records.ToListAsync());
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task All_that_was_read_before_a_stop_is_monitored(bool blocks)
    {
        const int Given = 45_057;
        using var stop = new CancellationTokenSource();
        var released = new TaskCompletionSource();
        IEnumerable<Reading> Source()
        {
            for (var count = 1; ; count++)
            {
                if (count == (blocks ? Given + 1 : Given))
                {
                    stop.Cancel();
                    released.Task.Wait(blocks ? Timeout.Infinite : 0);
                }

                yield return new(Math.Sin(count));
            }
        }

        var pipeline = new MonitorPipeline(new(MonitorOptions.Raw)) { Stop = stop.Token };
        var records = await pipeline.RunAsync(Source().ToAsyncEnumerable()).ToListAsync();
        released.SetResult();
        Assert.Equal(Given, records.Summary().Readings);
    }

    [Fact]
    public async Task Pacing_waits_for_each_readings_time_over_the_speed()
    {
        var clock = new InstantClock();
        var moments = new List<(double, int)>();
        ReadOnlyMemory<Reading>[] batches = [new double[] { 1, 2, 3 }.Hourly()];
        await foreach (var batch in batches.ToAsyncEnumerable().Pace(60, clock))
        {
            moments.Add((clock.Now.TotalMinutes, batch.Length));
        }

        Assert.Equal([(0, 1), (1, 1), (2, 1)], moments);
    }

    /// <summary>A clock on which every wait is over at once.</summary>
    private sealed class InstantClock : TimeProvider
    {
        public TimeSpan Now { get; private set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.Ticks;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Now += dueTime;
            return base.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
