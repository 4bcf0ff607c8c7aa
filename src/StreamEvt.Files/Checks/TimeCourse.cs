using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Files.Checks;

/// <summary>How time moves from row to row within each series of a table.</summary>
internal sealed class TimeCourse
{
    private const int FewestLateRowsToSort = 10;
    private const int FewestLateRowsOfALargeShare = 5;
    private const double LargeShare = 0.2;
    private const int FallsForEachRiseWhenNewestFirst = 4;

    private readonly Dictionary<string, Series> series = [];
    private Series current = new();
    private string? currentKey;

    public long Rows { get; private set; }

    public long Rises { get; private set; }

    public long Falls { get; private set; }

    /// <summary>The rows with the same time as the one before.</summary>
    public long Repeats { get; private set; }

    /// <summary>The rows that lie before an earlier one, unless that one's time is wild.</summary>
    public long Late { get; private set; }

    /// <summary>The steps against the way in which most go.</summary>
    public long Reversals => Math.Min(Rises, Falls);

    [MethodImpl(HotPath.Options)]
    public void Add(string key, long ticks)
    {
        if (!ReferenceEquals(key, currentKey))
        {
            current = CollectionsMarshal.GetValueRefOrAddDefault(series, key, out _) ??= new();
            currentKey = key;
        }

        Rows++;
        if (current.Previous != Clock.None)
        {
            Rises += ticks > current.Previous ? 1 : 0;
            Falls += ticks < current.Previous ? 1 : 0;
            Repeats += ticks == current.Previous ? 1 : 0;
        }

        Late += current.TryAdvance(ticks) ? 0 : 1;
    }

    /// <summary>A few late rows are no reason to hold a file in memory, and a stream takes a large share.</summary>
    public RowOrder Order(bool isStream)
    {
        if (Falls > FallsForEachRiseWhenNewestFirst * Rises)
        {
            return RowOrder.NewestFirst;
        }

        var isLargeShare = Late >= FewestLateRowsOfALargeShare && Late >= LargeShare * Rows;
        var isMany = Late >= FewestLateRowsToSort && !isStream;
        return isLargeShare || isMany ? RowOrder.Unordered : RowOrder.OldestFirst;
    }

    private sealed class Series
    {
        private long first;
        private long latest;
        private long beforeLeap;
        private long rowsSinceLeap = long.MaxValue / 2;

        public long Previous { get; private set; }

        /// <summary>False for a late time.</summary>
        public bool TryAdvance(long ticks)
        {
            if (Previous == Clock.None)
            {
                first = ticks;
                latest = ticks;
            }

            Previous = ticks;
            var isBackFromLeap = rowsSinceLeap < WildTimes.Few && ticks >= beforeLeap && IsLeap(ticks, latest);
            if (ticks < latest && !isBackFromLeap)
            {
                return false;
            }

            rowsSinceLeap++;
            if (IsLeap(latest, ticks))
            {
                beforeLeap = latest;
                rowsSinceLeap = 0;
            }

            latest = ticks;
            return true;
        }

        private bool IsLeap(long from, long to) => WildTimes.IsLeap(first, from, to);
    }
}
