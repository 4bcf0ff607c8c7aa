using System.Runtime.CompilerServices;
using StreamEvt.Judges;

namespace StreamEvt.Runs;

/// <summary>
/// A copy of what the <see cref="RiseJudges"/> change with each value of a stretch, for a loop that makes no
/// call. The level of a judge that was not asked for is infinite.
/// </summary>
internal struct RiseRun()
{
    public RiseMeans Means;
    public JumpGauge Jumps;
    public double RiseSizes;
    public double JumpSizes;

    public double HighestRise = double.NegativeInfinity;
    public double HighestJump = double.NegativeInfinity;
    public RiseMeans HighestMeans = new(double.NegativeInfinity, double.NegativeInfinity);

    public double SizeLevel;
    public double JumpLevel = double.PositiveInfinity;
    public RiseMeans MeanLevels = new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Takes values and their rises until a judge may find one worth an alert, and says how many.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    public int Take(ReadOnlySpan<double> values, ReadOnlySpan<double> rises, double spikeClip)
    {
        var (means, jumps) = (Means, Jumps);
        var (riseSizes, jumpSizes) = (RiseSizes, JumpSizes);
        var (highestRise, highestJump, highestMeans) = (HighestRise, HighestJump, HighestMeans);
        rises = rises[..values.Length];
        var count = 0;
        for (; count < values.Length; count++)
        {
            var rise = rises[count];
            var jump = jumps.JumpTo(values[count]);
            var unit = jumps.Unit;
            var next = means.After(rise, spikeClip);
            if (rise > SizeLevel || jump > unit * JumpLevel || next.IsAnyAbove(MeanLevels))
            {
                break;
            }

            means = next;
            jumps.Follow(values[count]);
            riseSizes += double.MinNative(Math.Abs(rise), spikeClip);
            jumpSizes += double.MinNative(Math.Abs(jump), spikeClip);
            Moving.Max(ref highestRise, rise);
            Moving.Max(ref highestJump, jump / unit);
            highestMeans = means.Max(highestMeans);
        }

        (Means, Jumps) = (means, jumps);
        (RiseSizes, JumpSizes) = (riseSizes, jumpSizes);
        (HighestRise, HighestJump, HighestMeans) = (highestRise, highestJump, highestMeans);
        return count;
    }
}
