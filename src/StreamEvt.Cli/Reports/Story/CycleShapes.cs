namespace StreamEvt.Cli.Reports;

/// <summary>Where values lie at one moment of their cycles: their median over the baseline, and their spread.</summary>
internal readonly record struct Season(double Middle, double Spread)
{
    /// <summary>The height over the baseline that is as unusual in another season.</summary>
    public double MoveTo(Season other, double height) => other.Middle + (height - Middle) * other.Spread / Spread;
}

/// <summary>Reads the season of any moment off the curves of one tail's cycles.</summary>
internal sealed class CycleShapes(IEnumerable<Effect> effects)
{
    private const double DaysPerYear = 365.2425;

    private readonly Effect[] cycles = [.. effects.Where(effect => effect is { Period: not null, Points.Count: > 1 })];

    /// <summary>The cycles' heights add up, and their spreads multiply.</summary>
    public Season At(double ticks, long index)
    {
        var season = new Season(0, 1);
        foreach (var cycle in cycles)
        {
            var point = PointAt(cycle.Points, Turns(cycle.Period.GetValueOrDefault(), ticks, index) % 1);
            var spread = Math.Abs(point.Level - point.Middle);
            season = new(season.Middle + point.Middle, season.Spread * (spread > 0 ? spread : 1));
        }

        return season;
    }

    /// <summary>Cycles count from the year 1, so a calendar year must have its exact mean length.</summary>
    private static double Turns(Extent period, double ticks, long index)
    {
        if (period.Duration is not { } length)
        {
            return (double)index / (period.Count ?? 1);
        }

        var months = (int)Math.Round(12 * length.TotalDays / DaysPerYear);
        var isCalendar = months > 0 && period == Extent.Months(months);
        return ticks / (isCalendar ? months * DaysPerYear / 12 * TimeSpan.TicksPerDay : length.Ticks);
    }

    private static EffectPoint PointAt(IReadOnlyList<EffectPoint> points, double share)
    {
        var place = share * (points.Count - 1);
        var before = points[(int)place];
        var after = points[(int)place + 1];
        var part = place % 1;
        return new(share, double.Lerp(before.Middle, after.Middle, part), double.Lerp(before.Level, after.Level, part));
    }
}
