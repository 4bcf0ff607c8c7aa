using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>A sentence for each test that a value at risk has failed.</summary>
internal static class RiskFindings
{
    public const double Significance = 0.05;

    public static IEnumerable<string> Of(LevelScore score, RiskLabel risk, int horizon)
    {
        var level = RiskWords.LevelName(score.Tail, risk);
        if (score.Kupiec.PValue < Significance)
        {
            var (often, effect) = score.Ratio > 1 ? ("often", "understates") : ("seldom", "overstates");
            yield return $"Coverage failed: the {level} was exceeded too {often}, {Show.Count(score.Seen, "time")} where "
                + $"{Show.Fixed(score.Expected, 1)} were expected ({P(score.Kupiec)}), so it {effect} the risk.";
        }

        if (score.Independence.PValue < Significance)
        {
            var next = horizon > 1 ? $"one {horizon} readings later" : "one at the next reading";
            yield return $"Independence failed: an exceedance of the {level} changed the chance of {next} "
                + $"({P(score.Independence)}), so the level does not keep pace with volatility.";
        }

        if (score.Shortfall is { PValue: < Significance } test)
        {
            var effect = test.Statistic > 0 ? "understates" : "overstates";
            yield return $"Shortfall failed: excesses over the {level} were {Show.Fixed(score.ShortfallRatio)} times those foretold "
                + $"({P(test)}), so the expected shortfall {effect} them.";
        }

        if (score.Basel is not { } basel)
        {
            yield break;
        }

        if (basel.Latest.Zone != TrafficLight.Green)
        {
            yield return $"The traffic light is {Names.Of(basel.Latest.Zone)} now: the {level} was exceeded "
                + $"{Show.Count(basel.Latest.Seen, "time")} in the last {RollingZones.Length} readings.";
        }

        if (basel.Worst.Zone == TrafficLight.Red && basel.Worst != basel.Latest)
        {
            yield return $"The traffic light has been red: the {level} was exceeded {Show.Count(basel.Worst.Seen, "time")} "
                + $"from {Span(basel.Worst)}.";
        }
    }

    public static string Span(BaselWindow window) => $"{When(window.First)} to {When(window.Last)}";

    private static string When(ScoredPlace place) =>
        place.Time is { } time ? RiskWords.Due(time) : Show.When(null, place.Index);

    private static string P(TestResult test) => test.PValue < 0.001 ? "p < 0.001" : $"p = {Show.PValue(test.PValue)}";
}
