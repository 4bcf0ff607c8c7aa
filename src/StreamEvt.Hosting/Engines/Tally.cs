namespace StreamEvt.Hosting;

/// <summary>What became of the readings of one run. Summaries count from a series' start, so earlier runs are taken off.</summary>
internal sealed class Tally
{
    // A history that loses more than this to disorder has not been replayed in any useful sense.
    private const double MostLateShare = 0.1;
    private const int FewestLateToFail = 10;

    private readonly MonitorSet monitors;
    private readonly long refusedBefore;
    private long late;
    private long skipped;
    private long failed;

    public Tally(MonitorSet monitors)
    {
        this.monitors = monitors;
        refusedBefore = monitors.Refused;
        foreach (var summary in monitors.Monitors.Select(monitor => monitor.GetSummary()))
        {
            late -= summary.Late;
            skipped -= summary.Skipped;
        }
    }

    public long Read { get; private set; }

    public void Add(int readings, IEnumerable<MonitorRecord> records)
    {
        Read += readings;
        foreach (var summary in records.OfType<Summary>())
        {
            late += summary.Late;
            skipped += summary.Skipped;
            failed += summary.Status == TailStatus.Failed ? 1 : 0;
        }
    }

    /// <summary>Once the summaries have come: says what was not learnt, and is in no warning yet.</summary>
    public void Announce(ILogger log)
    {
        if (skipped > 0)
        {
            var cause = monitors.Monitors.Any(monitor => monitor.LatestTime is not null)
                ? "no later than what their series had already reached"
                : "given before";
            log.Note($"Skipped {OutOf(skipped, Read)} as {cause}.");
        }

        var refused = monitors.Refused - refusedBefore;
        if (refused > 0)
        {
            log.Warn(
                $"Refused {OutOf(refused, Read)}, since their keys came after the first {Show.Count(monitors.MaxKeys)}. "
                    + "Raise --max-keys to watch them."
            );
        }
    }

    /// <exception cref="RunException">A large share came too late.</exception>
    public void RequireOrder(bool keepsState)
    {
        var fresh = Read - skipped;
        if (late >= FewestLateToFail && late > MostLateShare * fresh)
        {
            var waits = monitors.Monitors.Any(monitor => monitor.Options.Lateness > TimeSpan.Zero);
            var allowance = waits ? "let them wait longer" : "allow for the disorder with --lateness";
            var keys = monitors.Monitors.Skip(1).Any() ? "" : " If they are of several series, name those with --key.";
            throw new RunException(
                $"{OutOf(late, fresh)} came after later ones, and were dropped. Sort the rows by time, or {allowance}.{keys}"
                    + (keepsState ? " Then start a new state, since this one would skip them." : "")
            );
        }
    }

    /// <exception cref="RunException">A defect stopped a series.</exception>
    public void RequireSoundSeries()
    {
        if (failed > 0)
        {
            throw new RunException($"A defect stopped {Show.Count(failed)} of the series before the end.");
        }
    }

    private static string OutOf(long some, long all) => $"{Show.Count(some)} of {Show.Count(all, "reading")}";
}
