using StreamEvt.Diagnostics;
using static StreamEvt.Studies.EventTrials;

namespace StreamEvt.Tests;

/// <summary>The budget is spent on what stands out, and not on what merely passes a level.</summary>
public class WhatMattersTests
{
    private const int PerDay = 288;

    private static readonly MonitorOptions Sensor = MonitorOptions.Sensor;

    /// <summary>The first release caught 45, with 74 false episodes.</summary>
    [Fact]
    public void Labelled_service_events_are_caught_for_few_false_episodes()
    {
        var path = Paths.Shared("labelled/kpi/readings.csv");
        var score = Score(Sensor with { Tail = Tail.Both }, Read(path), Path.GetDirectoryName(path) ?? "");
        Assert.InRange(score.Caught, 70, 157);
        Assert.InRange(score.False.Count, 0, 74);
    }

    [Fact]
    public void The_examples_leaks_are_caught_if_they_stand_above_its_weather_and_their_peaks_are_unlikely()
    {
        var readings = Read(Paths.Methane);
        var leaks = ReadEvents(Paths.Methane.Replace(".csv", "_leaks.csv", StringComparison.Ordinal));
        var episodes = EpisodesOf(Sensor, readings);
        var score = new EventScore(episodes, leaks, (Start, Start.AddYears(2)));
        var rises = Rises(readings);
        bool IsIn(KnownEvent leak, int i) =>
            readings[i].Time >= leak.Start && readings[i].Time <= leak.End.AddHours(12);
        double Highest(Func<int, bool> chosen) => Enumerable.Range(0, rises.Length).Where(chosen).Max(i => rises[i]);
        var weather = Highest(i => !leaks.Exists(leak => IsIn(leak, i)));

        var missed = score.Outcomes.Where(outcome => outcome.Delay is null);
        Assert.All(missed, outcome => Assert.InRange(Highest(i => IsIn(outcome.Event, i)), 0, weather));
        Assert.InRange(episodes.MaxBy(episode => episode.Rise)?.Probability ?? 1, 0, 1e-4);
    }

    [Fact]
    public void A_spike_on_a_smooth_series_is_caught_far_below_its_level()
    {
        const int At = 9000;
        var wander = 0.0;
        var values = Normal(At + 100).Select(value => wander = 0.999 * wander + value).ToArray();
        var level = (Sensor with { Emit = Emit.Readings }).Run(values).Readings()[At].Levels[0].Value;
        var baseline = values[(At - 500)..At].Average();
        values[At] = Math.Max(values[At], baseline + 10) + 10;

        var opening = Assert.Single(Sensor.Run(values).Alerts(AlertEvent.Open), alert => alert.Index == At + 1);
        Assert.True(opening.Value > opening.Level);
        Assert.True(opening.Cause == Cause.Size || opening.Value > level);
        Assert.Contains((Sensor with { Judges = Judge.Size }).Run(values).Alerts(AlertEvent.Open), alert =>
            alert.Index == At + 1
        );
    }

    [Fact]
    public void Every_exceedance_of_independent_values_lies_in_an_episode()
    {
        var records = (Sensor with { Emit = Emit.Readings | Emit.Episodes }).Run(Normal(40_000));
        var episodes = records.OfType<EpisodeRecord>().ToList();
        var exceedances = records.Readings().FindAll(one => one.Levels is [var first, ..] && one.Value > first.Value);
        Assert.InRange(exceedances.Count, 25, 60);
        Assert.All(exceedances, reading =>
            Assert.Contains(episodes, one =>
                reading.Index >= one.StartIndex && reading.Index < one.StartIndex + one.Readings
            )
        );
    }

    [Fact]
    public void A_strong_daily_cycle_is_found_within_a_week_and_its_levels_stay_near_the_values()
    {
        var options = Sensor with { Tail = Tail.Lower, Emit = Emit.Readings };
        var readings = Normal(20 * PerDay)
            .Select(
                (noise, i) => new Reading("load", Start.AddMinutes(5 * i), noise + 30 * Math.Sin(Math.Tau * i / PerDay))
            );
        var margins = options
            .Run(readings)
            .Readings()
            .Skip(7 * PerDay)
            .Select(one => one.Value - one.Levels[0].Value)
            .ToList();
        Assert.InRange(margins.Average(), 0, 15);
        Assert.InRange(margins.Max(), 0, 45);
    }

    [Fact]
    public void A_low_plateau_does_not_hide_the_next_large_rise()
    {
        var values = Normal(6400).Select((value, i) => value + (i is >= 6000 and < 6300 ? 2.5 : 0)).ToArray();
        values[6250] = 7;
        var closed = (Sensor with { Judges = Judge.Size | Judge.Sustained }).Run(values).Alerts(AlertEvent.Close);
        Assert.Single(closed, alert => alert.Reason == CloseReason.Shift);
        Assert.InRange(closed.Single(alert => alert.Peak == 7).Rise ?? 0, 6, 7.2);
    }
}
