using StreamEvt.Analysis;
using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>How often the default intervals of <c>fit</c> hold the true 10-year and 100-year levels of daily series.</summary>
internal static class ReturnLevelStudy
{
    // The method was developed on the first seeds, so it is measured on others.
    private const int FreshSeedsAfter = 100_000;
    private const int Seeds = 400;
    private const double DaysPerYear = 365.25;

    private static readonly DateTimeOffset Start = new(1970, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static void Run()
    {
        var bursts = KnownLevels.MaxAr(0.7, shape: 0.2);
        var spells = KnownLevels.MaxAr(0.9, shape: 0);
        var weather = KnownLevels.Ar("normal AR 0.8", 0.8, x => x);
        var river = KnownLevels.Ar("lognormal AR 0.9, seasonal", 0.9, x => Math.Exp(0.6 * x), season: 0.8);
        Heading("series", "years", "% clustered", "% trend", "10 years, % covered", "100 years, % covered");
        KnownLevels[] fiftyYears =
        [
            KnownLevels.Exponential,
            KnownLevels.Gaussian,
            KnownLevels.Heavy,
            bursts,
            spells,
            KnownLevels.MaxAr(0.5, shape: -0.2),
            weather,
            river,
            KnownLevels.Exponential.Shifted(2),
            spells.Shifted(0.3),
            spells.Shifted(3),
            bursts.Shifted(5),
            weather.Shifted(1),
            weather.Shifted(20, power: 2),
            KnownLevels.Heavy.Growing(1.5),
            bursts.Growing(1.5),
            spells.Growing(1.3),
            river.Growing(1.5),
        ];
        Array.ForEach(fiftyYears, series => Report(series, years: 50));
        Array.ForEach([bursts, weather.Shifted(1), river.Growing(1.5)], series => Report(series, years: 15));
    }

    private static void Report(KnownLevels series, int years)
    {
        double[] risks = [1 / (10 * DaysPerYear), 1 / (100 * DaysPerYear)];
        var truths = Array.ConvertAll(risks, risk => series.Level(risk));
        var runs = Repeat(Seeds, seed =>
        {
            var values = series.Draw(new(FreshSeedsAfter + seed), (int)(years * DaysPerYear));
            var events = EventAnalysis.Of(
                PreparedSeries.Of(values.Select((value, day) => new Reading("", Start.AddDays(day), value)))
            );
            var levels = Array.ConvertAll(risks, risk => events.Level(risk).Estimate ?? default);
            return (events.IsClustered, HasTrend: events.Terms.Any(test => test.IsUsed), Levels: levels);
        });
        string Covered(int period)
        {
            var share = runs.Average(run => run.Levels[period].Covers(truths[period]) ? 1.0 : 0);
            return $"{100 * share:F1} ± {100 * Math.Sqrt(share * (1 - share) / Seeds):F1}";
        }

        Row(
            series.Name,
            $"{years}",
            runs.Percent(run => run.IsClustered),
            runs.Percent(run => run.HasTrend),
            Covered(0),
            Covered(1)
        );
    }
}
