using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Checks;

/// <summary>Looks for the columns that would give each series one row for each time, or times that never restart.</summary>
internal sealed class KeySearch
{
    private const int MostRowsHeld = 200_000;
    private const int MostColumnsInAKey = 4;
    private const int FewestDoubledTimes = 3;
    private const double ShareOfFaultsLeft = 0.01;
    private const double LeastOverlap = 1.2;

    // Series share their times. Labels of events, such as the county of a claim, leave most of such a grid empty.
    private const double LeastShareOfGridFilled = 0.1;

    private readonly List<long> times = [];
    private readonly Dictionary<int, Grouping> groupings;
    private readonly Grouping present = new();
    private readonly ColumnFinder finder;
    private readonly int distinctTimes;

    public KeySearch(Rehearsal rehearsal, TableLayout table, long rows)
    {
        finder = table.Finder;
        groupings = table.Spare.ToDictionary(column => column, _ => new Grouping());
        var thinning = (ulong)(rows / MostRowsHeld + 1);
        rehearsal.Run(
            (row, reading) =>
            {
                // Rows are chosen by their time, so that those that share one stay together.
                if (Scattered(reading.Ticks) % thinning != 0 || times.Count > 2 * MostRowsHeld)
                {
                    return;
                }

                times.Add(reading.Ticks);
                present.Add(reading.Key);
                foreach (var (column, grouping) in groupings)
                {
                    grouping.Add(row[column]);
                }
            }
        );
        distinctTimes = times.Distinct().Count();
    }

    public double ShareOfDoubledTimes => (double)Doubled(present) / Math.Max(1, times.Count);

    /// <summary>The columns to add to the key; none if no columns fit. Labels are tried before numbers.</summary>
    public int[] Find()
    {
        int[] recurring = [.. groupings.Keys.Where(column => Recurs(groupings[column]))];
        var labels = Array.FindAll(recurring, finder.IsLabel);
        return EndingDoubledTimes(labels) ?? EndingDoubledTimes(recurring) ?? EndingRestarts(labels) ?? [];
    }

    /// <summary>Fibonacci hashing.</summary>
    private static ulong Scattered(long ticks) => ((ulong)ticks * 0x9E3779B97F4A7C15) >> 32;

    private bool Recurs(Grouping grouping) => grouping.Count > 1 && 2 * grouping.Count <= times.Count;

    private int[]? EndingDoubledTimes(int[] candidates)
    {
        var atFirst = Doubled(present);
        var left = atFirst;
        var series = present;
        var chosen = new List<int>();
        while (atFirst >= FewestDoubledTimes && chosen.Count < MostColumnsInAKey)
        {
            var best = candidates
                .Select(column => (Column: column, Series: series.SplitBy(groupings[column])))
                .Where(trial => finder.IsNamedAsLabel(trial.Column) || FillsGrid(trial.Series))
                .Select(trial => (trial.Column, trial.Series, Doubled: Doubled(trial.Series)))
                .Where(trial => trial.Doubled < left && Recurs(trial.Series))
                .OrderBy(trial => (trial.Doubled, trial.Series.Count, !finder.IsNamedAsLabel(trial.Column)))
                .FirstOrDefault();
            if (best.Series is null)
            {
                return null;
            }

            chosen.Add(best.Column);
            series = best.Series;
            left = best.Doubled;
            if (left <= ShareOfFaultsLeft * atFirst)
            {
                return IsMoreThanChance(series, atFirst) ? [.. chosen.Order()] : null;
            }
        }

        return null;
    }

    /// <summary>Any label may differ within the hour that comes twice in autumn. Series share much of their time.</summary>
    private bool IsMoreThanChance(Grouping series, int doubled)
    {
        var largest = series.Rows.CountBy(group => group).Max(count => count.Value);
        return 4 * doubled >= times.Count - largest;
    }

    private int[]? EndingRestarts(int[] candidates)
    {
        var atFirst = Reversals(present);
        bool Fits(int column)
        {
            var series = present.SplitBy(groupings[column]);
            var restartsWithEachSeries = series.Count <= 2 * (atFirst + present.Count);
            return Reversals(series) == 0
                && restartsWithEachSeries
                && TotalSpan(series) > LeastOverlap * TotalSpan(present);
        }

        return atFirst > 0 && candidates.FirstOrDefault(Fits, -1) is >= 0 and var found ? [found] : null;
    }

    private bool FillsGrid(Grouping series) => times.Count >= LeastShareOfGridFilled * series.Count * distinctTimes;

    private int Doubled(Grouping series) => times.Count - times.Zip(series.Rows).ToHashSet().Count;

    private IEnumerable<IGrouping<int, long>> TimesOfEach(Grouping series) =>
        series.Rows.Zip(times).GroupBy(row => row.First, row => row.Second);

    private double TotalSpan(Grouping series) => TimesOfEach(series).Sum(own => (double)(own.Max() - own.Min()));

    private int Reversals(Grouping series) =>
        TimesOfEach(series)
            .Select(own => own.Zip(own.Skip(1), (before, after) => Math.Sign(after - before)).ToList())
            .Sum(steps => Math.Min(steps.Count(step => step > 0), steps.Count(step => step < 0)));

    /// <summary>The number of each row's group.</summary>
    private sealed class Grouping
    {
        private readonly Dictionary<string, int> numbers = [];

        public List<int> Rows { get; } = [];

        public int Count { get; private set; }

        public void Add(ReadOnlySpan<char> label)
        {
            var byLabel = numbers.GetAlternateLookup<ReadOnlySpan<char>>();
            byLabel.TryAdd(label, Count);
            Rows.Add(byLabel[label]);
            Count = numbers.Count;
        }

        public Grouping SplitBy(Grouping other)
        {
            var split = new Grouping();
            var pairs = new Dictionary<(int, int), int>();
            foreach (var pair in Rows.Zip(other.Rows))
            {
                pairs.TryAdd(pair, pairs.Count);
                split.Rows.Add(pairs[pair]);
            }

            split.Count = pairs.Count;
            return split;
        }
    }
}
