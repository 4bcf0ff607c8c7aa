using System.Runtime.CompilerServices;
using StreamEvt.Conditioning;
using StreamEvt.Judges;
using StreamEvt.Seasons;
using StreamEvt.Windows;

namespace StreamEvt.Runs;

/// <summary>
/// A copy of what a <see cref="TailLearner"/> changes with each ordinary value. It goes through a run in a loop that
/// makes no call, so that all stays in registers.
/// </summary>
internal struct LevelRun
{
    public Drift Drift;
    public RunGauge Gauge;
    public ValueQueue Queue;
    public Moments Moments;
    public TailShare Share;
    public Adjustment Adjustment;

    public Yardstick Yardstick;

    /// <summary>The conditioned level of the largest risk.</summary>
    public double Level;

    /// <summary>The highest conditioned value that needs no new fit.</summary>
    public double Record;

    public bool LearnsSeasons;
    public bool UsesSeasons;

    /// <summary>Conditions and learns values until one is not ordinary, and says how many.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    public int Take(ReadOnlySpan<double> values, Span<RunSeason> seasons)
    {
        var drift = Drift;
        var gauge = Gauge;
        var moments = Moments;
        var share = Share;
        var room = Queue.Room[..values.Length];
        seasons = seasons[..values.Length];
        var count = 0;
        for (; count < values.Length; count++)
        {
            var value = values[count];
            ref var season = ref seasons[count];
            var (baseline, scale) = (drift.Baseline, drift.Scale);
            var (effect, factor) = (0.0, 1.0);
            var adjustment = Adjustment.None;
            if (UsesSeasons)
            {
                effect = moments.Unit * season.Shape;
                factor = season.Factor;
                adjustment = Adjustment.Of(moments, effect, factor);
                baseline += scale * adjustment.Shift;
                scale *= adjustment.Factor;
                Adjustment = adjustment;
            }

            var conditioned = (value - baseline) / scale;
            if (
                value > baseline + scale * Level
                || conditioned > Record
                || !Yardstick.Spans(conditioned)
                || gauge.IsRaised
            )
            {
                break;
            }

            if (LearnsSeasons)
            {
                var unsteady = adjustment.Apply(conditioned);
                season.SpreadScore = share.Learn(moments, unsteady, effect, factor);
                season.MeanScore = moments.Learn(unsteady, effect, factor);
            }

            drift.Learn(value);
            gauge.LearnEarly(conditioned - Yardstick.Centre);
            room[count] = conditioned;
        }

        Drift = drift;
        Gauge = gauge;
        Moments = moments;
        Share = share;
        Queue.Keep(count);
        return count;
    }
}
