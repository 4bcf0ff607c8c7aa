using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>What the cycles say of one value of a run, and the scores that it gives them in return.</summary>
internal struct RunSeason
{
    /// <inheritdoc cref="SeasonalLaw.ShapeAt"/>
    public double Shape;

    /// <inheritdoc cref="SeasonalLaw.FactorAt"/>
    public double Factor;

    /// <summary>The shape of the rises' cycles.</summary>
    public double RiseShape;

    public double MeanScore;
    public double SpreadScore;
    public double RiseScore;

    /// <summary>Fills in what the usual cycles say of each step after a time.</summary>
    [MethodImpl(HotPath.Options)]
    public static void Foresee(Span<RunSeason> run, long ticks, long step, SeasonalLaw law, in SeasonalMean rises)
    {
        Span<Vector256<float>> features = stackalloc Vector256<float>[UsualLanes.Terms];
        var cycles = new UsualCycles();
        var (shape, factor, riseShape) = (0.0, 1.0, 0.0);
        foreach (ref var season in run)
        {
            ticks += step;
            if (cycles.MoveTo(ticks))
            {
                UsualLanes.Of(features)[0] = cycles.Features();
                shape = law.ShapeAt(features);
                riseShape = rises.ShapeAt(features);
                factor = law.FactorAt(features);
            }

            season.Shape = shape;
            season.Factor = factor;
            season.RiseShape = riseShape;
        }
    }
}
