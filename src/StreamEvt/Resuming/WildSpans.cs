using StreamEvt.Ordering;

namespace StreamEvt.Resuming;

/// <summary>The times that have proved wild, so that they are known when their file is given again.</summary>
internal readonly struct WildSpans() : ISyncable
{
    private const int MostSpans = 32;

    // In order of time, and apart.
    private readonly List<TimeRange> spans = [];

    /// <summary>The last wild time, or none.</summary>
    public long Last => spans is [.., var last] ? last.To : Clock.None;

    /// <summary>The end of the span that begins at this very time, or none.</summary>
    public long EndOfSpanFrom(long ticks)
    {
        foreach (var span in spans)
        {
            if (span.From == ticks)
            {
                return span.To;
            }
        }

        return Clock.None;
    }

    public bool Covers(long ticks)
    {
        foreach (var span in spans)
        {
            if (span.From <= ticks && ticks <= span.To)
            {
                return true;
            }
        }

        return false;
    }

    public void Add(long from, long to)
    {
        var overlapped = spans.FindAll(span => span.From <= to && from <= span.To);
        spans.RemoveAll(overlapped.Contains);
        overlapped.Add(new(from, to));
        var joined = new TimeRange(overlapped.Min(span => span.From), overlapped.Max(span => span.To));
        spans.Insert(spans.Count(span => span.To < joined.From), joined);
        if (spans.Count > MostSpans)
        {
            JoinNearest();
        }
    }

    public void Sync(StateCodec codec) => codec.Sync(spans);

    private void JoinNearest()
    {
        var all = spans;
        var later = Enumerable.Range(1, all.Count - 1).MinBy(place => all[place].From - all[place - 1].To);
        all[later - 1] = new(all[later - 1].From, all[later].To);
        all.RemoveAt(later);
    }
}
