using System.Collections.Concurrent;
using StreamEvt.Chaos;
using StreamEvt.Kafka;

namespace StreamEvt.Tests;

/// <summary>Tests that make the cluster misbehave, which only the mock can be told to.</summary>
public abstract class OnMockCluster : IDisposable
{
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private protected TestCluster Cluster { get; } = new(partitions: 1);

    private protected MockCluster Mock
    {
        get
        {
            Assert.SkipWhen(Cluster.Mock is null, "Only the mock cluster can be made to fail.");
            return Cluster.Mock;
        }
    }

    protected ConcurrentQueue<string> Warnings { get; } = [];

    protected KafkaConnection Connection =>
        new(Cluster.Servers)
        {
            Settings = new Dictionary<string, string>
            {
                ["session.timeout.ms"] = Cluster.Mock is null ? "6000" : "3000",
                ["auto.commit.interval.ms"] = "50",
            },
            Warn = Warnings.Enqueue,
        };

    public void Dispose()
    {
        Cluster.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Sends quiet readings with a spike in every 500, which opens and closes an episode.</summary>
    protected void Send(int from, int count)
    {
        var values = Normal(from + count).Select((value, index) => index % 500 == 450 ? 50 : value);
        Cluster.SendReadings(values.Hourly()[from..], _ => 0);
    }

    private protected Task<Outcome> WatchAsync(params string[] flags) =>
        Workspace.RunAsync([.. Cluster.Watch, "--stop-at-end", "--format", "jsonl", .. flags]).WaitAsync(Patience);

    protected void MakeAnew(string topic, int partitions = 1)
    {
        Mock.DeleteTopic(topic);
        Mock.CreateTopic(topic, partitions);
    }
}
