using System.Runtime.CompilerServices;
using StreamEvt.Conditioning;
using StreamEvt.TailModels;

namespace StreamEvt.Judges;

/// <summary>What a run of ordinary values starts from.</summary>
/// <param name="Level">The conditioned level of the largest risk.</param>
/// <param name="Highest">The highest value that is ordinary, whatever the level.</param>
/// <param name="Last">The value before the run.</param>
/// <param name="Ticks">Its time.</param>
/// <param name="Step">The ticks between values.</param>
internal readonly record struct OrdinaryRun(double Level, double Highest, double Last, long Ticks, long Step)
{
    /// <summary>Conditions and learns values until one is not ordinary. The loop makes no call, so all stays in registers.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    public static int Learn(
        ReadOnlySpan<double> values,
        DriftConditioner conditioner,
        PotModel model,
        TeachingBound bound,
        in OrdinaryRun from
    )
    {
        var (level, highest, last, ticks, step) = from;
        var drift = conditioner.Drift;
        var yardstick = bound.Yardstick;
        var gauge = bound.Run;
        var count = 0;
        foreach (var value in values)
        {
            var conditioned = (value - drift.Baseline) / drift.Scale;
            if (value > drift.Baseline + drift.Scale * level || value > highest || value == last)
            {
                break;
            }

            ticks += step;
            if (!yardstick.Spans(conditioned) || gauge.IsRaised || !model.TryQueue(conditioned, ticks))
            {
                break;
            }

            drift.Learn(value);
            gauge.LearnEarly(conditioned - yardstick.Centre);
            last = value;
            count++;
        }

        conditioner.Drift = drift;
        bound.Run = gauge;
        return count;
    }
}
