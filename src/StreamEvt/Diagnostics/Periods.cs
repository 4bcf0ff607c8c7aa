namespace StreamEvt.Diagnostics;

/// <summary>A stretch of time in UTC ticks, with both its ends.</summary>
internal readonly record struct Period(long From, long To)
{
    public long Length => Math.Max(0, To - From);

    public static Period Of(DateTimeOffset? from, DateTimeOffset? to) => new(Clock.ToTicks(from), Clock.ToTicks(to));

    public Period Widened(long ticks) => new(From - ticks, To + ticks);

    public Period Within(Period bounds) => new(Math.Max(From, bounds.From), Math.Min(To, bounds.To));
}

/// <summary>The union of some periods. Each question takes a binary search.</summary>
internal sealed class Periods
{
    private readonly List<Period> parts = [];

    // For each part, the length of all those before it.
    private readonly List<long> before = [];
    private readonly long total;

    public Periods(IEnumerable<Period> periods)
    {
        foreach (var period in periods.OrderBy(period => period.From))
        {
            if (parts is [.., var last] && period.From <= last.To)
            {
                parts[^1] = last with { To = Math.Max(last.To, period.To) };
            }
            else
            {
                parts.Add(period);
            }
        }

        foreach (var part in parts)
        {
            before.Add(total);
            total += part.Length;
        }
    }

    public static Periods None { get; } = new([]);

    public IReadOnlyList<Period> Parts => parts;

    /// <summary>The first moment of a period that lies in the union; null if none does.</summary>
    public long? FirstWithin(Period period)
    {
        var place = FirstToReach(period.From);
        var touches = place < parts.Count && parts[place].From <= period.To;
        return touches ? Math.Max(parts[place].From, period.From) : null;
    }

    public bool Touches(Period period) => FirstWithin(period) is not null;

    /// <summary>How much of a period lies outside the union.</summary>
    public long Uncovered(Period period) =>
        period.Length == 0 ? 0 : period.Length - (LengthUntil(period.To) - LengthUntil(period.From));

    private long LengthUntil(long time)
    {
        var place = FirstToReach(time);
        return place == parts.Count ? total : before[place] + Math.Max(0, time - parts[place].From);
    }

    private int FirstToReach(long time)
    {
        var low = 0;
        var high = parts.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (parts[middle].To < time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
