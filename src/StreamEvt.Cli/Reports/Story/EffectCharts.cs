namespace StreamEvt.Cli.Reports;

/// <summary>The charts of a series' cycles, and of its covariates' effects.</summary>
internal static class EffectCharts
{
    private static readonly string[] Weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
    private static readonly string[] Months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".Split(' ');
    private static readonly string[] Bearings = ["0° N", "90° E", "180° S", "270° W", "360° N"];

    public static void AddTo(Section section, Summary summary, ValueUnit unit)
    {
        var shown = summary.Effects.Where(effect => effect.Points.Count > 0).ToList();
        foreach (var tails in shown.GroupBy(effect => (effect.Period, effect.Covariate)))
        {
            section.Add(Draw([.. tails], summary, unit));
        }

        string[] idle = [.. CovariatesOf(summary.Effects).Except(CovariatesOf(shown))];
        if (idle.Length > 0)
        {
            section.Add($"No effect has shown of {string.Join(", ", idle)}.");
        }
    }

    private static IEnumerable<string> CovariatesOf(IEnumerable<Effect> effects) =>
        effects.Select(effect => effect.Covariate?.Name).OfType<string>();

    /// <summary>One cycle or covariate, with a level for each tail.</summary>
    private static Chart Draw(Effect[] tails, Summary summary, ValueUnit unit)
    {
        var axis = AxisOf(tails[0]);
        Curve Along(Effect effect, string name, CurveStyle style, Func<EffectPoint, double> height) =>
            Curve.Through(name, style, [.. effect.Points.Select(point => (point.At * axis.Unit, height(point)))]);
        Curve LevelOf(Effect effect)
        {
            var risk = RiskLabel.Of(summary.Exceedances.First(count => count.Tail == effect.Tail));
            return Along(effect, LevelWords.Name(effect.Tail, risk), CurveStyle.BoldLevel, point => point.Level);
        }

        Curve[] curves = [Along(tails[0], "median", CurveStyle.Line, point => point.Middle), .. tails.Select(LevelOf)];
        var label = unit.Label(unit.IsOfLosses ? "loss" : "over the baseline, now");
        return new Chart(axis.Title, axis.Label, label, curves) { Ticks = axis.Ticks }.Times(unit.Scale);
    }

    private static Axis AxisOf(Effect effect) =>
        effect switch
        {
            { Covariate: { IsDirection: true, Name: var name } } => new($"Effect of {name}", name, 1)
            {
                Ticks = Evenly(Bearings, step: 90),
            },
            { Covariate.Name: var name } => new($"Effect of {name}", name, 1),
            { Period.Duration.TotalDays: 1 } => new("Daily cycle", "hour of the day (UTC)", 24)
            {
                Ticks = Evenly(Enumerable.Range(0, 9).Select(step => $"{3 * step}"), step: 3),
            },
            { Period.Duration.TotalDays: 7 } => new("Weekly cycle", "day of the week, from its start (UTC)", 7)
            {
                Ticks = Evenly(Weekdays, step: 1),
            },
            { Period.Duration.TotalDays: > 365 and < 366 } => new("Yearly cycle", "month, from its start", 12)
            {
                Ticks = Evenly(Months, step: 1),
            },
            { Period.Duration: { TotalDays: > 2 } length } => OtherCycle(effect, "days", length.TotalDays),
            { Period.Duration: { TotalHours: > 2 } length } => OtherCycle(effect, "hours", length.TotalHours),
            { Period.Duration: { } length } => OtherCycle(effect, "minutes", length.TotalMinutes),
            _ => OtherCycle(effect, "readings", effect.Period?.Count ?? 1),
        };

    private static Axis OtherCycle(Effect effect, string unit, double length) =>
        new($"Cycle of {effect.Period}", $"{unit} into the cycle", length);

    private static (double, string)[] Evenly(IEnumerable<string> labels, double step) =>
        [.. labels.Select((label, place) => (place * step, label))];

    /// <summary><c>Unit</c> turns a point's place into the axis's own numbers.</summary>
    private sealed record Axis(string Title, string Label, double Unit)
    {
        public (double At, string Label)[] Ticks { get; init; } = [];
    }
}
