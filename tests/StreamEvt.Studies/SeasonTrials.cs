namespace StreamEvt.Studies;

/// <summary>Exceedances in one group of readings.</summary>
internal readonly record struct GroupCount(long Seen, double Expected)
{
    public double Ratio => Seen / Expected;

    /// <summary>Within 0.6 to 1.6 of the rate, or two Poisson deviations.</summary>
    public bool KeepsRate => Ratio is >= 0.6 and <= 1.6 || Math.Abs(Seen - Expected) <= 2 * Math.Sqrt(Expected);
}

/// <summary>The measurements of the rate by time of day, season and covariate.</summary>
internal static class SeasonTrials
{
    private const double Risk = 0.01;

    public static int PartOfDay(Reading reading) => reading.Time.GetValueOrDefault().Hour / 4;

    /// <summary>December to February is 0.</summary>
    public static int Season(Reading reading) => reading.Time.GetValueOrDefault().Month % 12 / 3;

    /// <summary>The exceedances of the level of risk 0.01 in each group, after the first 2,000 readings.</summary>
    public static GroupCount[] ByGroup(MonitorOptions options, Reading[] readings, Func<Reading, int> groupOf)
    {
        var monitor = new SeriesMonitor(options with { Risks = [StreamEvt.Risk.Of(Risk)], Emit = Emit.Readings });
        var counts = new SortedDictionary<int, GroupCount>();
        foreach (var reading in readings)
        {
            monitor.Observe(reading, record =>
            {
                if (
                    record is ReadingRecord { Index: > EventTrials.Skipped, Levels: [var level] } judged
                    && groupOf(reading) is >= 0 and var group
                )
                {
                    var (seen, expected) = counts.GetValueOrDefault(group);
                    counts[group] = new(seen + (level.IsExceededBy(judged.Value) ? 1 : 0), expected + Risk);
                }
            });
        }

        return [.. counts.Values];
    }

    /// <summary>One column of a wide file, with others as its covariates.</summary>
    public static Reading[] WithCovariates(string path, string column, params string[] covariates)
    {
        var others = Array.ConvertAll(covariates, name => EventTrials.Read(path, name));
        return
        [
            .. EventTrials
                .Read(path, column)
                .Select(
                    (reading, row) => reading with { Covariates = Array.ConvertAll(others, other => other[row].Value) }
                ),
        ];
    }

    /// <summary>Puts readings into thirds by their first covariate, and those without it into none.</summary>
    public static Func<Reading, int> Thirds(Reading[] readings)
    {
        static double Of(Reading reading) => reading.Covariates?[0] ?? double.NaN;
        double[] sorted = [.. readings.Select(Of).Where(double.IsFinite).Order()];
        double[] cuts = [sorted[sorted.Length / 3], sorted[2 * sorted.Length / 3]];
        return reading => double.IsFinite(Of(reading)) ? cuts.Count(cut => Of(reading) > cut) : -1;
    }
}
