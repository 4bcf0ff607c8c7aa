using System.Globalization;
using StreamEvt.Estimators;
using StreamEvt.Files;

namespace StreamEvt.Benchmarks;

/// <summary>The tool, and the work that other programs do beside it. STREAMEVT_TOOL names the executable that is timed.</summary>
internal static class ToolBenchmarks
{
    private const string Tool = "StreamEvt.Cli";
    private const int Turns = 3;
    private const int LongFeed = 20_000_000;
    private const int MiddlingFeed = 3_000_000;
    private const int ShortFeed = 1_000_000;

    public static void Replay()
    {
        using var feed = Methane(LongFeed);
        using var json = Methane(LongFeed, "jsonl");
        var times = Race(
            Turns,
            feed.Replay(),
            () => Run("mawk", "-F,", "{s+=$2}END{print s}", feed.Path),
            json.Replay()
        );
        Compare("`replay` of 20 million rows, whole process", "`mawk` summing them", LongFeed, times[0], times[1]);
        CompareCost("the same as JSON Lines", "as CSV", times[2], times[0]);
    }

    public static void KeysAndReport()
    {
        using var feed = Methane(MiddlingFeed);
        using var keys = new SimulatedFile("csv", ["methane", "--count", "300", "--interval", "1s", "--keys", "10000"]);
        var times = Race(5, feed.Replay(), keys.Replay(), feed.Replay("--report", feed.Path + ".html"));
        CompareCost("`replay` of 10,000 keys of 300 readings", "one key of 3 million", times[1], times[0]);
        CompareCost("`--report` on 3 million readings", "without it", times[2], times[0]);
    }

    /// <param name="release">An earlier release's StreamEvt.dll, with its tool beside it.</param>
    /// <param name="series">A real series of some years.</param>
    public static void BesideRelease(string? release, string? series)
    {
        if (release is null || series is null)
        {
            Row("the tool beside an earlier release", "skipped: give --release PATH and --series FILE");
            return;
        }

        var earlier = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(release)) ?? "", $"{Tool}.dll");
        void RaceBoth(string work, int turns, params string[] arguments)
        {
            var times = Race(turns, () => Run(Tool, arguments), () => Run("dotnet", [earlier, .. arguments]));
            Row(
                work,
                "the earlier release",
                Milliseconds(times[0]),
                Milliseconds(times[1]),
                $"{times[1] / times[0]:F2} times as fast"
            );
        }

        RaceBoth($"`replay` of {Path.GetFileName(series)}, whole process", 11, "replay", series);
        using var feed = Methane(ShortFeed);
        string[] readings = ["--emit", "readings", "--format", "jsonl", "--output", feed.Path + ".jsonl"];
        RaceBoth("`--emit readings --format jsonl` on a million", Turns, ["replay", feed.Path, .. readings]);
    }

    public static void Fit()
    {
        foreach (var kind in new[] { "frechet", "normal" })
        {
            using var feed = new SimulatedFile("csv", [kind, "--count", "1000000"]);
            void FitInProcess() =>
                Cli
                    .Tool.RunAsync(
                        ["fit", feed.Path],
                        new(Stream.Null, Stream.Null, TextWriter.Null),
                        CancellationToken.None
                    )
                    .Wait();

            void ReadAndSort()
            {
                using var file = ReadingFile.Open(feed.Path);
                Array.Sort(file.ReadAll().Select(reading => reading.Value).ToArray());
            }

            var times = Race(5, FitInProcess, ReadAndSort);
            CompareCost($"`fit` on a million {kind} values", "reading and sorting them", times[0], times[1]);
        }
    }

    public static void StartUp()
    {
        using var feed = new SimulatedFile("csv", ["methane", "--count", "300"]);
        var times = Race(11, () => Run(Tool, "--version"), () => Run(Tool, "replay", feed.Path));
        Row("start-up", $"`--version` {1e3 * times[0]:F0} ms", $"`replay` of 300 rows {1e3 * times[1]:F0} ms");
    }

    /// <summary>Needs Rscript, with the extremefit package where R finds it.</summary>
    public static void BesideExtremefit()
    {
        const string Work = "the paper's adaptive Pareto fit";
        using var feed = new SimulatedFile("csv", ["moving-pareto", "--count", "50000"]);
        if (TimeExtremefit(feed.Path) is not { } theirs)
        {
            Row(Work, "skipped: Rscript with extremefit was not found");
            return;
        }

        using var file = ReadingFile.Open(feed.Path);
        var readings = file.ReadAll().ToList();
        var options = new AdaptiveParetoOptions { Variant = ParetoVariant.Paper, Bandwidth = Extent.Of(3800) };
        var own = Race(15, () => AdaptivePareto.Fit(readings, options))[0];
        Row(
            Work,
            "extremefit's `hill.ts`",
            $"{1e3 * own:F1} ms",
            $"{1e3 * theirs:F0} ms",
            $"{theirs / own:F0} times its rate"
        );
    }

    private static double? TimeExtremefit(string path)
    {
        var script =
            $"library(extremefit); x <- read.csv('{path}')$value; "
            + "cat(system.time(hill.ts(x, (1:50000) / 50000, seq(0, 1, length = 100), h = 0.076))[['elapsed']])";
        try
        {
            return double.Parse(Run("Rscript", "-e", script), CultureInfo.InvariantCulture);
        }
        catch (Exception error) when (error is AggregateException or System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }

    private static SimulatedFile Methane(int count, string format = "csv") =>
        new(format, ["methane", "--count", $"{count}", "--interval", "1s"]);

    private static string Milliseconds(double seconds) => $"{1e3 * seconds:N0} ms";

    private static void CompareCost(string work, string rival, double own, double theirs) =>
        Row(work, rival, Milliseconds(own), Milliseconds(theirs), $"{own / theirs:F2} times its cost");

    /// <summary>What <c>simulate</c> writes, in a folder that is deleted on disposal.</summary>
    private sealed class SimulatedFile : IDisposable
    {
        private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("streamevt-");

        public SimulatedFile(string format, string[] simulation)
        {
            Path = System.IO.Path.Combine(folder.FullName, $"feed.{format}");
            try
            {
                Run(Tool, ["simulate", .. simulation, "--output", Path]);
            }
            catch
            {
                Dispose();
                throw;
            }
        }

        public string Path { get; }

        public Action Replay(params string[] flags) =>
            () => Run(Tool, ["replay", Path, "--output", Path + ".out", .. flags]);

        public void Dispose() => folder.Delete(recursive: true);
    }
}
