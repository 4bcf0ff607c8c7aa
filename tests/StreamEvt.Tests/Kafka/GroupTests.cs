using Confluent.Kafka;
using StreamEvt.Chaos;

namespace StreamEvt.Tests;

/// <summary>Real processes that come, go, stall and lose their broker.</summary>
[Trait("Category", "Long")]
public class GroupTests
{
    [Fact]
    public async Task A_second_process_takes_a_share_and_gives_it_back()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sends POSIX signals.");
        using var trial = new Trial();
        using var first = trial.Start();
        trial.Send(0.2);
        await trial.Cluster.CaughtUpAsync();
        using var second = trial.Start();
        for (var i = 0; i < 600 && second.Output.Length == 0; i++)
        {
            await trial.TrickleAsync(0.001, 1);
        }

        Assert.Contains("OPEN", second.Output, StringComparison.Ordinal);
        second.Signal("TERM");
        await trial.TrickleAsync(0.1, 10);
        await second.SucceedAsync();
        await trial.Cluster.CaughtUpAsync();
        first.Signal("TERM");
        await first.SucceedAsync();
        Assert.True(await trial.FinishAsync() > 500);
    }

    [Fact]
    public async Task A_process_that_wakes_after_its_session_writes_nothing_stale()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sends POSIX signals.");
        using var trial = new Trial();
        using (var sleeper = trial.Start())
        {
            trial.Send(0.3);
            await trial.Cluster.CaughtUpAsync();
            sleeper.Signal("STOP");
            trial.Send(0.3);
            using var other = trial.Start();
            await trial.Cluster.CaughtUpAsync();
            sleeper.Signal("CONT");
            await trial.TrickleAsync(0.3, 50);
            await trial.Cluster.CaughtUpAsync();
            Assert.False(sleeper.HasExited, sleeper.Error);
        }

        Assert.True(await trial.FinishAsync() > 500);
    }

    [Fact]
    public async Task An_outage_or_a_fenced_producer_only_pauses_the_run()
    {
        using var trial = new Trial();
        Assert.SkipWhen(trial.Cluster.Mock is null, "Only the mock cluster can be made to fail.");
        using (var process = trial.Start())
        {
            trial.Send(0.2);
            await trial.Cluster.CaughtUpAsync();
            trial.Send(0.2);
            trial.Cluster.Mock.SetUp(false);
            await Task.Delay(5000);
            trial.Cluster.Mock.SetUp(true);
            await trial.Cluster.CaughtUpAsync();
            foreach (var request in new[] { Request.Produce, Request.EndTransaction })
            {
                trial.Send(0.2);
                trial.Cluster.Mock.FailNext(request, ErrorCode.InvalidProducerEpoch);
                await trial.Cluster.CaughtUpAsync();
            }

            Assert.Contains("starts again from its last checkpoint", process.Error, StringComparison.Ordinal);
        }

        Assert.True(await trial.FinishAsync() > 500);
    }
}
