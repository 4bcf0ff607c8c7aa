using System.Diagnostics;
using System.Globalization;
using StreamEvt.Chaos;
using StreamEvt.Cli;
using StreamEvt.Kafka;

switch (args)
{
    case ["broker", .. var topics]:
        using (var cluster = new MockCluster())
        {
            foreach (var topic in topics)
            {
                cluster.CreateTopic(topic, 4);
            }

            Console.WriteLine(cluster.Servers);
            await Task.Delay(Timeout.Infinite);
        }

        return 0;

    case ["kills", var count]:
        using (var trial = new Trial(partitions: 4, readingsPerKey: 12_000))
        {
            await trial.KillAtRandomAsync(int.Parse(count, CultureInfo.InvariantCulture));
            Console.WriteLine(
                $"After {count} kills, {await trial.FinishAsync()} records equal those of an unbroken run."
            );
        }

        return 0;

    // The real tool, which kills itself at a step of a commit, once it has made two checkpoints.
    case ["crash-at", var name, .. var arguments]:
        var step = Enum.Parse<CommitStep>(name);
        var markers = 0;
        CommitSteps.Reached = reached =>
        {
            if (reached == step && markers >= 2)
            {
                Process.GetCurrentProcess().Kill();
            }

            if (reached == CommitStep.MarkerStored)
            {
                Interlocked.Increment(ref markers);
            }
        };
        return await Tool.RunAsync(arguments, Terminal.OfProcess(), CancellationToken.None);

    default:
        Console.Error.WriteLine(
            "Give 'kills COUNT' for the long crash test, or 'broker TOPIC...' for a mock Kafka cluster on loopback."
        );
        return 2;
}
