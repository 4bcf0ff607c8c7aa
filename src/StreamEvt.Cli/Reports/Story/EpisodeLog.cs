namespace StreamEvt.Cli.Reports;

/// <summary>The episodes of a series or a site, in bounded memory.</summary>
internal sealed class EpisodeLog(bool isLive)
{
    private readonly Dictionary<Tail, Alert> open = [];
    private readonly List<Alert> closed = [];

    // Those of the closed episodes, kept apart since each closing searches them.
    private readonly List<double> sizes = [];
    private long closings;

    public IReadOnlyCollection<Alert> Open => open.Values;

    /// <summary>The largest of the closed episodes, and for a live page the latest too, in their order.</summary>
    public IReadOnlyList<Alert> Closed => closed;

    public IEnumerable<Alert> All => closed.Concat(Open);

    /// <summary>How many there have been in this run.</summary>
    public long Count => closings + open.Count;

    public Alert? Largest => All.MaxBy(SizeOf);

    public Alert? LargestOpen => Open.MaxBy(SizeOf);

    /// <summary>An episode that came before there was a baseline has no rise, and counts as the smallest.</summary>
    public static double SizeOf(Alert alert) => alert.Rise ?? double.NegativeInfinity;

    public void Add(Alert alert, int capacity)
    {
        if (alert.Event != AlertEvent.Close)
        {
            // Only a closing tells its start, so an escalation takes it from the opening.
            var opening = open.GetValueOrDefault(alert.Tail, alert);
            open[alert.Tail] = alert with
            {
                Start = opening.Start ?? opening.Time,
                StartIndex = opening.StartIndex ?? opening.Index,
            };
            return;
        }

        open.Remove(alert.Tail);
        closed.Add(alert);
        sizes.Add(SizeOf(alert));
        closings++;
        while (closed.Count > capacity)
        {
            var candidates = isLive ? sizes[..(sizes.Count / 2)] : sizes;
            var smallest = sizes.IndexOf(candidates.Min());
            closed.RemoveAt(smallest);
            sizes.RemoveAt(smallest);
        }
    }
}
