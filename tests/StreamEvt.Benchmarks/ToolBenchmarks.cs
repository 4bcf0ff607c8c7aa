using System.Globalization;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using StreamEvt.Chaos;
using StreamEvt.Estimators;
using StreamEvt.Files;
using StreamEvt.Json;
using StreamEvt.Kafka;

namespace StreamEvt.Benchmarks;

/// <summary>The tool, and the work that other programs do beside it.</summary>
internal static class ToolBenchmarks
{
    private const string Tool = "StreamEvt.Cli";

    public static void Replay() => WithFile(["methane", "--count", "20000000", "--interval", "1s"], path =>
        {
            var times = Race(
                5,
                () => Run(Tool, "replay", path, "--output", path + ".out"),
                () => Run("mawk", "-F,", "{s+=$2}END{print s}", path)
            );
            Compare(
                "`replay` of 20 million rows, whole process",
                "`mawk` summing them",
                20_000_000,
                times[0],
                times[1]
            );
        });

    public static void Fit()
    {
        foreach (var kind in new[] { "frechet", "normal" })
        {
            WithFile([kind, "--count", "1000000"], path =>
            {
                void ReadAndSort()
                {
                    using var file = ReadingFile.Open(path);
                    Array.Sort(file.ReadAll().Select(reading => reading.Value).ToArray());
                }

                var times = Race(
                    5,
                    () =>
                        Cli
                            .Tool.RunAsync(
                                ["fit", path],
                                new(Stream.Null, Stream.Null, TextWriter.Null),
                                CancellationToken.None
                            )
                            .Wait(),
                    ReadAndSort
                );
                Row(
                    $"`fit` on a million {kind} values",
                    "reading and sorting them",
                    $"{1e3 * times[0]:F0} ms",
                    $"{1e3 * times[1]:F0} ms",
                    $"{times[0] / times[1]:F1} times its cost"
                );
            });
        }
    }

    public static void StartUp() => WithFile(["methane", "--count", "300"], path =>
        {
            var times = Race(11, () => Run(Tool, "--version"), () => Run(Tool, "replay", path));
            Row("start-up", $"`--version` {1e3 * times[0]:F0} ms", $"`replay` of 300 rows {1e3 * times[1]:F0} ms");
        });

    /// <summary>Needs Rscript, with the extremefit package where R finds it.</summary>
    public static void BesideExtremefit() => WithFile(["moving-pareto", "--count", "50000"], path =>
        {
            var script =
                $"library(extremefit); x <- read.csv('{path}')$value; cat(system.time(hill.ts(x, (1:50000) / 50000, seq(0, 1, length = 100), h = 0.076))[['elapsed']])";
            double theirs;
            try
            {
                theirs = double.Parse(Run("Rscript", "-e", script), CultureInfo.InvariantCulture);
            }
            catch (Exception error) when (error is AggregateException or System.ComponentModel.Win32Exception)
            {
                Row("the paper's adaptive Pareto fit", "skipped: Rscript with extremefit was not found");
                return;
            }

            using var file = ReadingFile.Open(path);
            var readings = file.ReadAll().ToList();
            var own = Race(15, () =>
                AdaptivePareto.Fit(readings, new() { Variant = ParetoVariant.Paper, Bandwidth = Extent.Of(3800) })
            )[0];
            Row(
                "the paper's adaptive Pareto fit",
                "extremefit's `hill.ts`",
                $"{1e3 * own:F1} ms",
                $"{1e3 * theirs:F0} ms",
                $"{theirs / own:F0} times its rate"
            );
        });

    /// <summary>Each is timed from its first message to its last, since joining a group is no work per reading.</summary>
    public static void Kafka()
    {
        const int Partitions = 4,
            Count = 1_000_000;
        using var cluster = new TestCluster(Partitions);
        var start = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);
        cluster.Send(
            Draw(SimulationKind.Methane, Count)
                .Select((value, i) => new Reading($"{i % 20}", start.AddSeconds(i / 20), value))
                .Select(reading =>
                    ((string?)reading.Key, (string?)Encoding.UTF8.GetString(ReadingJson.ToUtf8(reading)))
                ),
            key => int.Parse(key ?? "", CultureInfo.InvariantCulture) % Partitions
        );

        double Bare()
        {
            var config = new ConsumerConfig
            {
                BootstrapServers = cluster.Servers,
                GroupId = "bare",
                EnableAutoCommit = false,
                FetchWaitMaxMs = 10,
                FetchQueueBackoffMs = 10,
            };
            using var consumer = new ConsumerBuilder<byte[], byte[]>(config).Build();
            consumer.Assign(
                Enumerable.Range(0, Partitions).Select(number => new TopicPartitionOffset(cluster.Topic, number, 0))
            );
            var (watch, sum) = (new Stopwatch(), 0.0);
            for (var i = 0; i < Count; i++, watch.Start())
            {
                var json = new Utf8JsonReader(
                    (consumer.Consume(TimeSpan.FromSeconds(20)) ?? throw new TimeoutException("The topic overflowed."))
                        .Message
                        .Value
                );
                while (json.Read())
                {
                    sum +=
                        json.TokenType == JsonTokenType.Number ? json.GetDouble()
                        : json.TokenType == JsonTokenType.String && json.TryGetDateTimeOffset(out var time)
                            ? time.Second
                        : 0;
                }
            }

            return sum > 0 ? watch.Elapsed.TotalSeconds : double.NaN;
        }

        double Watch(int turn)
        {
            using var stop = new CancellationTokenSource();
            var options = new KafkaMonitorOptions(cluster.Topic)
            {
                Group = $"turn-{turn}",
                StateTopic = cluster.State,
                CheckpointEvery = TimeSpan.FromMilliseconds(250),
            };
            var watch = new Stopwatch();
            MonitorOptions OptionsFor(string key)
            {
                watch.Start();
                return MonitorOptions.Sensor;
            }

            var monitor = new KafkaMonitor(new(cluster.Servers), options, () => new(OptionsFor));
            var running = monitor.RunAsync(stop: stop.Token);
            while (!running.IsCompleted && monitor.Partitions.Count(partition => partition.Lag == 0) < Partitions)
            {
                Thread.Sleep(5);
            }

            var seconds = watch.Elapsed.TotalSeconds;
            stop.Cancel();
            running.Wait(CancellationToken.None);
            return seconds;
        }

        var turns = Enumerable.Range(0, 6).Select(turn => (Own: Watch(turn), Bare: Bare())).Skip(1).ToList();
        Compare(
            "`watch --kafka`, checkpointing four times a second",
            "a bare consume-and-parse loop",
            Count,
            turns.Select(turn => turn.Own).Order().ElementAt(2),
            turns.Select(turn => turn.Bare).Order().ElementAt(2)
        );
    }

    private static void WithFile(string[] simulation, Action<string> use)
    {
        var folder = Directory.CreateTempSubdirectory("streamevt-");
        try
        {
            var path = Path.Combine(folder.FullName, "feed.csv");
            Run(Tool, ["simulate", .. simulation, "--output", path]);
            use(path);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
