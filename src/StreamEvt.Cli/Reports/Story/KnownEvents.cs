using StreamEvt.Diagnostics;

namespace StreamEvt.Cli.Reports;

/// <summary>The known events of a backtest, as a strip above a chart.</summary>
internal sealed record KnownEvents(IReadOnlyList<EventOutcome> Outcomes, IReadOnlyList<KnownEvent> Ignored)
{
    public static KnownEvents None { get; } = new([], []);

    /// <summary>The bars of the events that name one of the keys, or name none, cut to the chart's span.</summary>
    public IEnumerable<Curve> Curves(IReadOnlyCollection<string?> keys, double from, double to)
    {
        Curve Bars(string name, CurveStyle style, IEnumerable<KnownEvent> events)
        {
            var spans = events
                .Where(known => known.Key is null || keys.Contains(known.Key))
                .Select(known => (From: known.Start.ToUnixTimeMilliseconds(), To: known.End.ToUnixTimeMilliseconds()))
                .Where(span => span.To >= from && span.From <= to)
                .Select(span => (From: Math.Max(span.From, from), To: Math.Min(span.To, to)))
                .ToList();

            // A third point with no height parts each bar from the next.
            double[] x = [.. spans.SelectMany(span => new[] { span.From, span.To, span.To })];
            return new(name, style, x, [.. spans.SelectMany(_ => new[] { 0, 0, double.NaN })]);
        }

        var byCatch = Outcomes.ToLookup(outcome => outcome.Delay is not null, outcome => outcome.Event);
        Curve[] curves =
        [
            Bars("ignored", CurveStyle.Ignored, Ignored),
            Bars("known events caught", CurveStyle.Caught, byCatch[true]),
            Bars("missed", CurveStyle.Missed, byCatch[false]),
        ];
        return curves.Where(curve => curve.X.Count > 0);
    }
}
