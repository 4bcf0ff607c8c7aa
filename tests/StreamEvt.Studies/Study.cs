namespace StreamEvt.Studies;

/// <summary>What the studies share: seeded repeats, and Markdown tables.</summary>
internal static class Study
{
    public static T[] Repeat<T>(int seeds, Func<int, T> run) =>
        [.. Enumerable.Range(1, seeds).AsParallel().AsOrdered().Select(run)];

    public static double[] Draw(SimulationKind kind, int count, int seed, double? shape = null) =>
        [.. new Simulator(kind, seed) { Shape = shape }.Values(count)];

    public static void Heading(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row(columns.Select(_ => "---"));
    }

    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Percent<T>(this IReadOnlyCollection<T> runs, Func<T, bool> holds) =>
        $"{100.0 * runs.Count(holds) / runs.Count:F1}";
}
