using Prometheus;

namespace StreamEvt.Cli.Reports;

/// <summary>
/// The Prometheus metrics, made afresh from the monitors at each scrape, so that the engine pays nothing between
/// scrapes.
/// </summary>
internal sealed class MetricsPage
{
    /// <summary>Beyond this many keys only the totals grow, or one scrape could swamp Prometheus.</summary>
    public const int MostKeys = 10_000;

    private readonly MetricFactory factory;

    private MetricsPage(CollectorRegistry registry) => factory = Metrics.WithCustomRegistry(registry);

    public static Task WriteAsync(IEngineView engine, Stream output, CancellationToken cancellation)
    {
        var summaries = new List<Summary>();
        var keys = 0L;
        var refused = 0L;
        engine.Inspect(set =>
        {
            keys += set.Monitors.Count;
            refused += set.Refused;
            summaries.AddRange(set.Monitors.Take(MostKeys - summaries.Count).Select(monitor => monitor.GetSummary()));
        });

        var registry = Metrics.NewCustomRegistry();
        var page = new MetricsPage(registry);
        page.AddEngine(engine, keys);
        page.Set("refused_total", "Readings of keys beyond the cap, which are not watched.", refused);
        summaries.ForEach(page.AddSeries);
        return registry.CollectAndExportAsTextAsync(output, cancellation);
    }

    private void AddEngine(IEngineView engine, long keys)
    {
        Set("keys", "Series being watched.", keys);
        Set("ready", "1 while the engine runs, 0 while it is paused.", engine.Trouble is null ? 1 : 0);
        foreach (var figure in engine.Figures)
        {
            (string, string)[] labels = figure.Partition is { } number ? [("partition", $"{number}")] : [];
            Set(figure.Name, figure.Help, figure.Value, labels);
        }
    }

    private void AddSeries(Summary summary)
    {
        var key = ("key", Show.Text(summary.Key));
        var unixSeconds = summary.Time?.ToUnixTimeMilliseconds() / 1000.0;
        Set("readings_total", "Readings accepted.", summary.Readings, key);
        Set("missing_total", "Readings with no value.", summary.Missing, key);
        Set("rejected_total", "Readings that could not be read or used.", summary.Rejected, key);
        Set("late_total", "Readings that came too late.", summary.Late, key);
        Set("skipped_total", "Readings that came again after a restore.", summary.Skipped, key);
        Set("waiting", "Readings that wait to be put in order.", summary.Waiting, key);
        Set("episodes_total", "Episodes opened.", summary.Episodes, key);
        Set("status", "1 for the status that the series has.", 1, key, ("status", Names.Of(summary.Status)));
        Set("last_reading_timestamp_seconds", "The time of the latest reading.", unixSeconds, key);
        if (summary.Site is { } site)
        {
            Set(
                "site_member",
                "1 for the site whose episodes the series' own are part of.",
                1,
                key,
                ("site", Show.Text(site))
            );
        }

        foreach (var count in summary.Exceedances)
        {
            AddLevel(count, [key, ("tail", Names.Of(count.Tail)), ("risk", count.Asked.ToString())]);
        }
    }

    private void AddLevel(RateCount count, (string, string)[] labels)
    {
        Set("level", "The level in force, in the unit of the values.", count.Level, labels);
        Set("exceedances_total", "Readings beyond the level.", count.Seen, labels);
        Set("exceedances_in_events_total", "Those of them within events, which teach nothing.", count.InEvents, labels);
        Set("exceedances_expected_total", "Readings that should have been beyond the level.", count.Expected, labels);
        Set("rate_on_target", "0 while exceedances stray from the rate asked for.", count.OnTarget ? 1 : 0, labels);
    }

    private void Set(string name, string help, double? value, params (string Name, string Value)[] labels)
    {
        if (value is not { } known)
        {
            return;
        }

        var names = Array.ConvertAll(labels, label => label.Name);
        var values = Array.ConvertAll(labels, label => label.Value);
        if (name.EndsWith("_total", StringComparison.Ordinal))
        {
            factory.CreateCounter($"streamevt_{name}", help, names).WithLabels(values).IncTo(known);
        }
        else
        {
            factory.CreateGauge($"streamevt_{name}", help, names).WithLabels(values).Set(known);
        }
    }
}
