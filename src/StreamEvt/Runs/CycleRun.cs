using System.Runtime.CompilerServices;
using StreamEvt.Judges;
using StreamEvt.Seasons;

namespace StreamEvt.Runs;

/// <summary>A copy of what a <see cref="RiseTracker"/> itself changes with each value of a stretch, for a loop that makes no call.</summary>
internal struct CycleRun
{
    public Moments Moments;
    public double Sum;
    public double Season;
    public double HighestRise;

    public double Baseline;
    public bool LearnsCycles;
    public bool UsesCycles;

    /// <summary>Learns values, and writes their rises.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    public void Take(ReadOnlySpan<double> values, Span<RunSeason> seasons, Span<double> rises)
    {
        var moments = Moments;
        var sum = Sum;
        var season = Season;
        var highest = double.NegativeInfinity;
        seasons = seasons[..values.Length];
        rises = rises[..values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            var effect = 0.0;
            if (UsesCycles)
            {
                effect = moments.Unit * seasons[i].RiseShape;
                season = effect * RiseTracker.CycleShare(moments);
            }

            if (LearnsCycles)
            {
                seasons[i].RiseScore = moments.Learn(values[i] - Baseline, effect, 1);
            }

            var rise = values[i] - (Baseline + season);
            rises[i] = rise;
            sum += values[i] - season;
            Moving.Max(ref highest, rise);
        }

        Moments = moments;
        Sum = sum;
        Season = season;
        HighestRise = highest;
    }
}
