namespace StreamEvt.Hosting;

/// <summary>The instruments of the sinks that have a backlog. Several webhooks count as one.</summary>
internal static class BacklogMetrics
{
    public static void Add(Meter meter, BacklogSink[] sinks)
    {
        var webhooks = Array.FindAll(sinks, sink => sink.IsWebhook);
        Add(meter, "webhook", webhooks);
        Add(meter, "alerts_topic", [.. sinks.Except(webhooks)]);
    }

    private static void Add(Meter meter, string kind, BacklogSink[] sinks)
    {
        var receiver = $"the {kind.Replace('_', ' ')}";

        // The first release showed this one without a webhook too.
        if (sinks.Length > 0 || kind == "webhook")
        {
            meter.Observe($"{kind}_failures_total", $"Posts that {receiver} did not take.", () =>
                sinks.Sum(sink => sink.FailureCount)
            );
        }

        if (sinks.Length > 0)
        {
            meter.Observe($"{kind}_up", $"0 while {receiver} fails to take a post.", () =>
                sinks.All(sink => sink.Setback is null) ? 1 : 0
            );
            meter.Observe($"{kind}_backlog", $"Records that wait for {receiver}.", () =>
                sinks.Sum(sink => sink.Waiting)
            );
            meter.Observe(
                $"{kind}_lost_total",
                $"Records that {receiver} refused, or that a full backlog dropped.",
                () => sinks.Sum(sink => sink.Lost)
            );
        }
    }
}
