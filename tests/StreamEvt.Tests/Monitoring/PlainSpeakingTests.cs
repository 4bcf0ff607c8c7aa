using System.Reactive.Linq;
using StreamEvt.Reactive;

namespace StreamEvt.Tests;

/// <summary>Results that a user could take for more than they are.</summary>
public class PlainSpeakingTests
{
    [Theory]
    [InlineData(Preset.Sensor)]
    [InlineData(Preset.Raw)]
    public void A_tail_with_two_modes_has_sane_levels_and_warns(Preset preset)
    {
        var random = new SeededRandom(5, stream: 1);
        var values = Enumerable
            .Range(0, 6000)
            .Select(_ => random.Uniform() < 0.015 ? 5 + 0.1 * random.Normal() : random.Uniform());
        var records = (MonitorOptions.For(preset) with { Emit = Emit.Readings }).Run(values).Readings();
        Assert.All(records[1500..], record => Assert.InRange(record.Levels[^1].Value, 4, 15));
        Assert.Contains(records, record => record.Status == TailStatus.PoorFit);
    }

    [Theory]
    [InlineData(Preset.Sensor)]
    [InlineData(Preset.Raw)]
    public void So_it_does_while_its_upper_mode_has_few_values(Preset preset)
    {
        var options = MonitorOptions.For(preset) with { Emit = Emit.Readings };
        foreach (var seed in Enumerable.Range(1, 20))
        {
            var random = new SeededRandom(seed, stream: 2);
            var values = Enumerable
                .Range(0, 1500)
                .Select(_ => random.Uniform() < 0.01 ? 5 + 0.1 * random.Normal() : random.Uniform());
            var unwarned = options.Run(values).Readings().Where(record => record.Status == TailStatus.Ok);
            Assert.DoesNotContain(unwarned.SelectMany(record => record.Levels), level => level.Value > 60);
        }
    }

    [Fact]
    public void A_heavy_tail_is_seldom_taken_for_two_modes()
    {
        var options = MonitorOptions.Sensor with { Emit = Emit.Readings };
        var records = Enumerable
            .Range(1, 10)
            .SelectMany(seed => options.Run(Draw(SimulationKind.Student, 10_000, seed, shape: 0.5)).Readings())
            .ToList();
        Assert.InRange(records.Count(record => record.Status == TailStatus.PoorFit), 0, 0.03 * records.Count);
    }

    [Fact]
    public void The_summary_counts_the_readings_that_were_not_judged()
    {
        var records = (MonitorOptions.Sensor with { Emit = Emit.Readings }).Run(Normal(1000));
        Assert.InRange(records.Summary().Unjudged, 200, 450);
        Assert.Equal(records.Readings().Count(record => record.Levels.Count == 0), records.Summary().Unjudged);
    }

    [Theory]
    [InlineData(1, 20)]
    [InlineData(20, 1)]
    public void A_return_period_follows_a_new_sampling_rate_within_tens_of_readings(int before, int after)
    {
        var options = MonitorOptions.Sensor with { Risks = [Risk.OnceIn(Extent.Parse("6h"))], Emit = Emit.Readings };
        var readings = Normal(3060)
            .Select(
                (value, i) =>
                    new Reading(
                        "k",
                        Start.AddMinutes(before * Math.Min(i, 3000) + after * Math.Max(0, i - 3000)),
                        value
                    )
            );
        NearInProportion(after / 360.0, options.Run(readings).Readings()[^1].Levels[0].Risk, 0.1);
    }

    [Fact]
    public void A_rate_is_called_kept_only_on_evidence()
    {
        var counts = MonitorOptions.Raw.At(0.01, 0.0001).Run(Normal(17_000)).Summary().Exceedances;
        Assert.Equal([RateVerdict.Kept, RateVerdict.TooFewToTell], counts.Select(count => count.Verdict));
    }

    [Theory]
    [InlineData(100, 52.6, RateVerdict.Strayed)]
    [InlineData(7, 1.7, RateVerdict.Strayed)]
    [InlineData(3, 1.7, RateVerdict.TooFewToTell)]
    [InlineData(55, 52.6, RateVerdict.Kept)]
    public void A_verdict_weighs_the_count_against_chance(int seen, double expected, RateVerdict verdict)
    {
        var audit = default(Calibration.RateAudit);
        for (var hit = 1; hit <= seen; hit++)
        {
            audit.Hit(100 * hit);
        }

        audit.Expect(expected);
        Assert.Equal(verdict, audit.Verdict);
    }

    [Fact]
    public void A_peak_is_shown_with_its_own_level_and_chance()
    {
        var values = Normal(3100);
        values[3000] = -9;
        values[3002] = -9.5;
        var records = (MonitorOptions.Returns with { Emit = Emit.Alerts | Emit.Readings }).Run(values);
        var closing = records.Alerts(AlertEvent.Close).MaxBy(alert => Math.Abs(alert.Peak ?? 0));
        var peak = records.Readings().Single(record => record.Time == closing?.PeakTime);
        Assert.Equal(peak.Probability, closing?.PeakProbability);
        Assert.Equal(peak.Levels[0].Value, closing?.PeakLevel);
        Assert.NotEqual(closing?.Probability, closing?.PeakProbability);
    }

    [Fact]
    public async Task Asking_for_estimates_is_enough_to_get_them() =>
        Assert.NotEmpty(
            await Normal(1000).Hourly().ToObservable().MonitorExtremes(MonitorOptions.Sensor).Estimates().ToList()
        );

    [Fact]
    public void Asking_for_the_largest_values_is_enough_to_get_them() =>
        Assert.NotEmpty((MonitorOptions.Sensor with { TopCount = 3 }).Run(Normal(1000)).OfType<TopRecord>());

    [Fact]
    public async Task A_return_period_that_may_mean_months_is_refused()
    {
        var run = await Workspace.RunAsync("replay", Paths.Methane, "--return-period", "1m");
        Assert.Contains("Write 1min or 1mo", run.Error, StringComparison.Ordinal);
    }
}
