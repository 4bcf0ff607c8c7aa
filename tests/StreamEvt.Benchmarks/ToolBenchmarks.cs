using System.Globalization;
using StreamEvt.Estimators;
using StreamEvt.Files;

namespace StreamEvt.Benchmarks;

/// <summary>The tool, and the work that other programs do beside it.</summary>
internal static class ToolBenchmarks
{
    private const string Tool = "StreamEvt.Cli";

    public static void Replay()
    {
        using var feed = new SimulatedFile("methane", "--count", "20000000", "--interval", "1s");
        var times = Race(
            5,
            () => Run(Tool, "replay", feed.Path, "--output", feed.Path + ".out"),
            () => Run("mawk", "-F,", "{s+=$2}END{print s}", feed.Path)
        );
        Compare("`replay` of 20 million rows, whole process", "`mawk` summing them", 20_000_000, times[0], times[1]);
    }

    public static void Fit()
    {
        foreach (var kind in new[] { "frechet", "normal" })
        {
            using var feed = new SimulatedFile(kind, "--count", "1000000");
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
            Row(
                $"`fit` on a million {kind} values",
                "reading and sorting them",
                $"{1e3 * times[0]:F0} ms",
                $"{1e3 * times[1]:F0} ms",
                $"{times[0] / times[1]:F1} times its cost"
            );
        }
    }

    public static void StartUp()
    {
        using var feed = new SimulatedFile("methane", "--count", "300");
        var times = Race(11, () => Run(Tool, "--version"), () => Run(Tool, "replay", feed.Path));
        Row("start-up", $"`--version` {1e3 * times[0]:F0} ms", $"`replay` of 300 rows {1e3 * times[1]:F0} ms");
    }

    /// <summary>Needs Rscript, with the extremefit package where R finds it.</summary>
    public static void BesideExtremefit()
    {
        const string Work = "the paper's adaptive Pareto fit";
        using var feed = new SimulatedFile("moving-pareto", "--count", "50000");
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

    /// <summary>What <c>simulate</c> writes, in a folder that is deleted on disposal.</summary>
    private sealed class SimulatedFile : IDisposable
    {
        private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("streamevt-");

        public SimulatedFile(params string[] simulation)
        {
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

        public string Path => System.IO.Path.Combine(folder.FullName, "feed.csv");

        public void Dispose() => folder.Delete(recursive: true);
    }
}
