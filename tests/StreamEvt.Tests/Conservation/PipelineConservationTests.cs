using StreamEvt.Files;
using StreamEvt.Reactive;

namespace StreamEvt.Tests;

/// <summary>What came in is what the state accounts for, however runs end and whichever checkpoints fail.</summary>
public sealed class PipelineConservationTests : IDisposable
{
    private readonly Workspace workspace = new();

    private enum Ending
    {
        Stop,
        SourceFails,
        SinkFails,
        InputEnds,
    }

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 20)];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Every_reading_is_accounted_for(int seed)
    {
        var random = new SeededRandom(seed);
        var readings = RoughFeed.Draw(random, 3000, timed: seed % 3 > 0);
        var options = MonitorOptions.Raw with { Lateness = TimeSpan.FromMinutes(10 * random.Below(2)) };
        var maxKeys = RoughFeed.Keys - random.Below(2);
        var startsOver = seed % 2 == 0;
        MonitorSet Restored(StateDirectory state)
        {
            var monitors = new MonitorSet(options) { MaxKeys = maxKeys };
            state.RestoreInto(monitors);
            return monitors;
        }

        var position = 0;
        var cameIn = 0L;
        for (var run = 0; position < readings.Length; run++)
        {
            using var state = new StateDirectory(workspace.Folder);
            var monitors = Restored(state);
            Assert.Equal(cameIn, AccountedFor(monitors));
            if (startsOver)
            {
                monitors.SkipKnownInput();
                position = 0;
            }

            var ending = run < 6 ? (Ending)random.Below(3) : Ending.InputEnds;
            var stored = await RunAsync(monitors, state, readings.AsMemory(position), ending, new(seed * 100 + run));
            position += stored;
            cameIn += stored;
        }

        using var last = new StateDirectory(workspace.Folder);
        var final = Restored(last);
        Assert.Equal(cameIn, AccountedFor(final));
        if (!startsOver)
        {
            var unbroken = new MonitorSet(options) { MaxKeys = maxKeys };
            unbroken.Observe(readings, _ => { });
            Assert.Equal(unbroken.GetSummaries().Json(), final.GetSummaries().Json());
        }
    }

    private static long AccountedFor(MonitorSet monitors) =>
        monitors.Refused
        + monitors
            .GetSummaries()
            .Sum(one => one.Readings + one.Missing + one.Rejected + one.Late + one.Skipped + one.Waiting);

    /// <summary>Returns how many readings the last stored checkpoint covers.</summary>
    private async Task<int> RunAsync(
        MonitorSet monitors,
        StateDirectory state,
        ReadOnlyMemory<Reading> readings,
        Ending ending,
        SeededRandom random
    )
    {
        using var stop = new CancellationTokenSource();
        var endsAt = random.Below(Math.Min(readings.Length, 900));
        var batchLength = 1 + random.Below(300);
        var given = 0;
        IEnumerable<ReadOnlyMemory<Reading>> Source()
        {
            while (given < readings.Length)
            {
                if (given >= endsAt && ending == Ending.SourceFails)
                {
                    throw new TaskCanceledException();
                }

                if (given >= endsAt && ending == Ending.Stop)
                {
                    stop.Cancel();
                }

                var batch = readings.Slice(given, Math.Min(batchLength, readings.Length - given));
                given += batch.Length;
                yield return batch;
            }
        }

        var pipeline = new MonitorPipeline(monitors) { CheckpointEvery = TimeSpan.Zero, Stop = stop.Token };
        var monitored = 0;
        var stored = 0;
        var failure = await Record.ExceptionAsync(async () =>
        {
            await foreach (var step in pipeline.RunAsync(Source().ToAsyncEnumerable()))
            {
                monitored += step.Readings;
                if (ending == Ending.SinkFails && monitored >= endsAt)
                {
                    throw new IOException("The sink has failed.");
                }

                var fails = ending != Ending.InputEnds && random.Below(3) == 0;
                stored = step.Checkpoint is { } checkpoint && TryStore(state, checkpoint, fails) ? monitored : stored;
            }
        });

        var sourceFailed = ending == Ending.SourceFails && given < readings.Length;
        Assert.Equal(sourceFailed || ending == Ending.SinkFails, failure is not null);
        Assert.True(ending == Ending.SinkFails || given == monitored);
        return stored;
    }

    private bool TryStore(StateDirectory state, Checkpoint checkpoint, bool fails)
    {
        using var obstacle = fails ? new Obstacle(workspace.Folder) : null;
        var error = Record.Exception(() => state.Write(checkpoint));
        Assert.Equal(fails, error is not null);
        return !fails;
    }
}
