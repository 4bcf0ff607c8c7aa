using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// Estimates of the extremal index: 1 where extremes come singly, and 1/m where they come m at a time.
/// </summary>
public sealed class ExtremalIndex
{
    internal ExtremalIndex() { }

    /// <summary>The intervals estimate (Ferro and Segers 2003); null with fewer than two exceedances.</summary>
    public double? ByIntervals { get; private init; }

    /// <summary>The runs estimate, clusters over exceedances; null with none.</summary>
    public double? ByRuns { get; private init; }

    /// <summary>How many values in a row within the threshold end a cluster, for the runs estimate.</summary>
    public int Run { get; internal init; }

    internal static ExtremalIndex Of(Declusterer declusterer, int run) =>
        new()
        {
            ByIntervals = declusterer.IntervalsIndex,
            ByRuns = declusterer.RunsIndex,
            Run = run,
        };
}
