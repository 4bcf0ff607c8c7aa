using StreamEvt.Chaos;
using StreamEvt.Kafka;

namespace StreamEvt.Tests;

/// <summary>
/// Real processes, killed at the worst moments. Each trial ends by comparing the topics with an unbroken run.
/// </summary>
[Trait("Category", "Long")]
public class CrashTests
{
    [Fact]
    public async Task A_kill_at_each_step_of_a_checkpoint_loses_and_doubles_nothing()
    {
        using var trial = new Trial(partitions: 1, readingsPerKey: 20_000);
        foreach (var step in Enum.GetValues<CommitStep>())
        {
            await trial.CrashAtAsync(step);
        }

        Assert.True(await trial.FinishAsync() > 500);
    }

    [Fact]
    public async Task Kills_at_random_lose_and_double_nothing()
    {
        using var trial = new Trial();
        await trial.KillAtRandomAsync(3);
        Assert.True(await trial.FinishAsync() > 500);
    }
}
