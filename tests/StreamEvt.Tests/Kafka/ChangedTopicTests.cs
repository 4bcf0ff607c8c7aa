using StreamEvt.Chaos;
using StreamEvt.Kafka;

namespace StreamEvt.Tests;

/// <summary>Topics that are missing, shared, aged out or made anew.</summary>
[Trait("Category", "Long")]
public sealed class ChangedTopicTests : OnMockCluster
{
    private static readonly string[] LookOften = ["--kafka-option", "topic.metadata.refresh.interval.ms=200"];

    [Fact]
    public async Task State_that_has_aged_out_is_refused()
    {
        Send(0, 1000);
        (await WatchAsync()).Succeeded();
        Mock.DeleteBefore(Cluster.State, 0, Cluster.EndOf(Cluster.State));
        var run = await WatchAsync();
        run.Failed(1, Cluster.State, "aged out", "cleanup.policy=compact");
        Assert.Empty(run.Lines);
    }

    [Fact]
    public async Task A_state_topic_made_anew_is_warned_of()
    {
        Send(0, 10);
        (await WatchAsync()).Succeeded();
        MakeAnew(Cluster.State);
        Assert.Contains("had read up to offset 10", (await WatchAsync()).Succeeded().Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public async Task An_alerts_topic_made_anew_gets_no_alert_twice_after_a_crash(int otherMessages)
    {
        Send(0, 5000);
        (await WatchAsync()).Succeeded();
        var checkpoint = Cluster.Read<byte[]?>(Cluster.State);
        MakeAnew(Cluster.Alerts);
        Send(5000, 1000);
        var alerts = (await WatchAsync()).Succeeded().Records("alert").Length;

        // As if that run had been killed before any checkpoint, and the topic had grown past the old one's end.
        Cluster.Copy(checkpoint, Cluster.State);
        Cluster.Pad(Cluster.Alerts, otherMessages);
        Assert.Equal(alerts, (await WatchAsync()).Succeeded().Records("alert").Length);
        Assert.InRange(alerts, 1, 10);
        Assert.Equal(alerts + otherMessages, Cluster.Read(Cluster.Alerts).Count);
    }

    [Fact]
    public async Task An_input_made_anew_is_refused_though_it_is_longer()
    {
        Send(0, 100);
        (await WatchAsync()).Succeeded();
        MakeAnew(Cluster.Topic);
        Cluster.Pad(Cluster.Topic, 300);
        (await WatchAsync()).Failed(1, Cluster.Topic, "made anew", "new group");
    }

    [Theory]
    [InlineData(2, "has grown from 1 to 2 partitions")]
    [InlineData(1, "made anew while in use")]
    [InlineData(0, "was deleted")]
    public async Task An_input_that_changes_under_a_run_ends_it(int partitions, string reason)
    {
        string[] brieflyAbsent = ["--kafka-option", "topic.metadata.propagation.max.ms=1500"];
        var running = Workspace.RunAsync([.. Cluster.Watch, .. LookOften, .. brieflyAbsent]);
        await Wait.UntilAsync("the first marker", () => Cluster.EndOf(Cluster.State) > 0);
        await Task.Delay(500);
        Mock.DeleteTopic(Cluster.Topic);
        if (partitions > 0)
        {
            Mock.CreateTopic(Cluster.Topic, partitions);
        }

        (await running.WaitAsync(Patience)).Failed(1, Cluster.Topic, reason);
    }

    [Fact]
    public async Task A_mistyped_topic_is_said_to_be_new_and_then_empty()
    {
        string[] arguments =
        [
            "watch",
            "--kafka",
            Mock.Servers,
            "--topic",
            "raedings",
            "--stop-at-end",
            .. Cluster.Watch[^2..],
        ];
        var first = await Workspace.RunAsync(arguments);
        Assert.Contains(
            "raedings did not exist, so it was created, and is empty",
            first.Error,
            StringComparison.Ordinal
        );
        var second = await Workspace.RunAsync(arguments);
        Assert.Contains("Topic raedings is empty", second.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("streamevt", "has state in")]
    [InlineData("first", "has written alerts")]
    public async Task A_second_group_on_the_same_alerts_topic_is_warned_of_once(string group, string evidence)
    {
        Mock.CreateTopic("second", 1);
        Send(0, 1000);
        var first = await WatchAsync("--group", group, "--state-topic", Cluster.State);
        Assert.DoesNotContain("Another group", first.Succeeded().Error, StringComparison.Ordinal);
        var second = (await WatchAsync("--group", "second", "--state-topic", "second")).Succeeded();
        var warning = Assert.Single(second.Error.Split('\n'), line =>
            line.Contains($"Another group, {group},", StringComparison.Ordinal)
        );
        Assert.Contains(evidence, warning, StringComparison.Ordinal);
    }

    [Fact]
    public void The_state_of_an_input_with_a_longer_name_is_no_other_groups()
    {
        new OtherGroups(Connection, new("gas")).LookAtTopics([
            "gas",
            "gas-streamevt-state",
            "gas-raw",
            "gas-raw-a-state",
        ]);
        Assert.Empty(Warnings);
    }
}
