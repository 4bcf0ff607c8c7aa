using System.Diagnostics;
using static StreamEvt.Instruments;

namespace StreamEvt.Hosting;

/// <summary>The instruments of the monitors, made afresh at each collection.</summary>
internal sealed class MonitorMetrics(Meter meter, Engine engine)
{
    private static readonly TimeSpan LongestCollection = TimeSpan.FromSeconds(1);

    private readonly HashSet<string> served = [];
    private readonly Lock gate = new();
    private Census? census;
    private long servedAt;

    public static void Add(Meter meter, Engine engine)
    {
        var metrics = new MonitorMetrics(meter, engine);
        metrics.AddOfRisk();
        metrics.AddOfAll();
        metrics.AddOfSeries();
        metrics.AddOfLevels();
    }

    private static (string, string) Key(string key) => ("key", Show.Text(key));

    private void AddOfRisk()
    {
        OfLosses("value_at_risk", "Today's value at risk: a fraction, or money for a portfolio of quantities.", count =>
            count.Level
        );
        OfLosses("expected_shortfall", "The mean loss beyond it, in the same unit.", count => count.ExpectedShortfall);
        OfSummaries("shortfall_share", "A position's share of its portfolio's expected shortfall.", summary =>
            (summary.Shares ?? []).SelectMany(part =>
                Measure(part.Share, Key(summary.Key), ("position", Show.Text(part.Key)))
            )
        );
    }

    private void AddOfAll()
    {
        OfCensus("keys", "Series being watched.", all => Measure(all.Keys));
        OfCensus("refused_total", "Readings of keys beyond the cap, which are not watched.", all =>
            Measure(all.Refused)
        );
        OfCensus("open_episodes", "Episodes of a series or a site that are open now.", all =>
            all.OpenEpisodes.SelectMany(open => Measure(open.Value, Key(open.Key)))
        );
    }

    private void AddOfSeries()
    {
        OfSeries("readings_total", "Readings accepted.", summary => summary.Readings);
        OfSeries("missing_total", "Readings with no value.", summary => summary.Missing);
        OfSeries("rejected_total", "Readings that could not be read or used.", summary => summary.Rejected);
        OfSeries("late_total", "Readings that came too late.", summary => summary.Late);
        OfSeries("skipped_total", "Readings that came again after a restore.", summary => summary.Skipped);
        OfSeries("waiting", "Readings that wait to be put in order.", summary => summary.Waiting);
        OfSeries("episodes_total", "Episodes opened.", summary => summary.Episodes);
        OfSeries("last_reading_timestamp_seconds", "The time of the latest reading.", summary =>
            summary.Time?.ToUnixTimeMilliseconds() / 1000.0
        );
        OfSummaries("status", "1 for the status that the series has.", summary =>
            Measure(1, Key(summary.Key), ("status", Names.Of(summary.Status)))
        );
        OfSummaries("site_member", "1 for the site whose episodes the series' own are part of.", summary =>
            summary.Site is { } site ? Measure(1, Key(summary.Key), ("site", Show.Text(site))) : []
        );
    }

    private void AddOfLevels()
    {
        OfLevels("level", "The level in force, in the unit of the values.", count => count.Level);
        OfLevels("exceedances_total", "Readings beyond the level.", count => count.Seen);
        OfLevels("exceedances_in_events_total", "Those of them within events, which teach nothing.", count =>
            count.InEvents
        );
        OfLevels("exceedances_expected_total", "Readings that should have been beyond the level.", count =>
            count.Expected
        );
        OfLevels("rate_on_target", "0 while exceedances stray from the rate asked for.", count =>
            count.OnTarget ? 1 : 0
        );
    }

    private void OfLosses(string name, string help, Func<RateCount, double?> read) =>
        OfSummaries(name, help, summary =>
            summary
                .Exceedances.Where(count => summary.IsOfLosses && count.Tail == Tail.Upper)
                .SelectMany(count => Measure(read(count), Key(summary.Key), ("risk", count.Asked.ToString())))
        );

    private void OfLevels(string name, string help, Func<RateCount, double?> read) =>
        OfSummaries(name, help, summary =>
            summary.Exceedances.SelectMany(count =>
                Measure(read(count), Key(summary.Key), ("tail", Names.Of(count.Tail)), ("risk", count.Asked.ToString()))
            )
        );

    private void OfSeries(string name, string help, Func<Summary, double?> read) =>
        OfSummaries(name, help, summary => Measure(read(summary), Key(summary.Key)));

    private void OfSummaries(string name, string help, Func<Summary, IEnumerable<Measurement<double>>> read) =>
        OfCensus(name, help, all => all.Summaries.SelectMany(read));

    private void OfCensus(string name, string help, Func<Census, IEnumerable<Measurement<double>>> read) =>
        meter.Observe(name, help, () => read(CensusFor(name)));

    /// <summary>Nothing announces a collection. A new one has begun when an instrument asks again, or after a pause.</summary>
    private Census CensusFor(string instrument)
    {
        lock (gate)
        {
            if (census is null || served.Contains(instrument) || Stopwatch.GetElapsedTime(servedAt) > LongestCollection)
            {
                census = new(engine);
                served.Clear();
            }

            served.Add(instrument);
            servedAt = Stopwatch.GetTimestamp();
            return census;
        }
    }
}
