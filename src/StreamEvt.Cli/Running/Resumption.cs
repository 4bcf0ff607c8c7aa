using System.Runtime.CompilerServices;

namespace StreamEvt.Cli;

/// <summary>Decides what restored series skip as known: by time in any feed, and by position only in a file.</summary>
internal static class Resumption
{
    public static void Begin(MonitorSet monitors, Feed feed, Terminal terminal)
    {
        var byPosition = 0L;
        foreach (var monitor in monitors.Monitors)
        {
            var isTimed = monitor.LatestTime is not null;
            if (!isTimed && feed.IsPipe)
            {
                monitor.StopSkipping();
                continue;
            }

            monitor.SkipKnownInput();
            byPosition += isTimed ? 0 : monitor.Arrivals;
        }

        if (byPosition > 0 && !feed.HasTimes)
        {
            terminal.Note(
                $"The state has seen {Show.Count(byPosition, "reading")} without times. "
                    + "A file that begins as an earlier one did is skipped as far as that was read, and any other is new."
            );
        }
    }

    /// <summary>A reading without a time cannot be known by its time. The first values show whether the feed has any.</summary>
    public static async IAsyncEnumerable<ReadOnlyMemory<Reading>> StopIfUntimed(
        Feed feed,
        Action<Action<MonitorSet>> inspect,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        var isSettled = feed.HasTimes;
        await foreach (var batch in feed.Batches.WithCancellation(cancellation))
        {
            if (!isSettled && HasTimes(batch.Span) is { } hasTimes)
            {
                isSettled = true;
                if (!hasTimes)
                {
                    inspect(StopSkippingByTime);
                }
            }

            yield return batch;
        }
    }

    /// <summary>Null for a batch of bad rows, which show nothing.</summary>
    private static bool? HasTimes(ReadOnlySpan<Reading> batch)
    {
        bool? found = null;
        foreach (var reading in batch)
        {
            if (reading.Time is not null)
            {
                return true;
            }

            found = double.IsFinite(reading.Value) ? false : found;
        }

        return found;
    }

    private static void StopSkippingByTime(MonitorSet monitors)
    {
        foreach (var monitor in monitors.Monitors.Where(monitor => monitor.LatestTime is not null))
        {
            monitor.StopSkipping();
        }
    }
}
