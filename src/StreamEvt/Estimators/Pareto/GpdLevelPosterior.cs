using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace StreamEvt.Estimators;

/// <summary>
/// Intervals for the levels of a generalized Pareto tail, from the posterior under a flat prior on the shape. Unlike
/// the delta method's they keep their coverage on bounded tails, and they exist where the likelihood has no maximum.
/// </summary>
internal sealed class GpdLevelPosterior
{
    private const int Nodes = 48;
    private const double Reach = 6;
    private const double NegligibleWeight = 1e-7;

    private readonly (double Ratio, double Scale, double Weight)[] nodes = new (double, double, double)[Nodes];
    private readonly int count;

    /// <summary>The nodes are laid around <paramref name="near"/>, a fit of much the same excesses.</summary>
    public GpdLevelPosterior(ReadOnlySpan<double> exact, ReadOnlySpan<double> censored, GpdPredictive near)
    {
        count = exact.Length;
        var top = Math.Max(LogProducts.MaxAndSum(exact).Max, LogProducts.MaxAndSum(censored).Max);
        for (var first = 0; first < Nodes; first += Vector512<double>.Count)
        {
            var offsets = Vector512<double>.Indices + Vector512.Create(first + 0.5 - Nodes / 2.0);
            var s = near.NodesAt(offsets * (2 * Reach / Nodes));
            var (ratios, logs, logPosterior) = GpdPredictive.Weigh(exact, censored, top, s);
            for (var lane = 0; lane < Vector512<double>.Count; lane++)
            {
                var scale = logs[lane] / ratios[lane] / (count - 1);
                nodes[first + lane] = (ratios[lane], scale, logPosterior[lane]);
            }
        }

        // So far the weights are logarithms.
        var best = nodes.Max(node => node.Weight);
        var total = nodes.Sum(node => Math.Exp(node.Weight - best));
        foreach (ref var node in nodes.AsSpan())
        {
            node.Weight = Math.Exp(node.Weight - best) / total;
        }
    }

    /// <summary>
    /// The 95% interval of the excess that is passed with chance exp(-hazard), the hazard having the given variance.
    /// </summary>
    public (double? Lower, double? Upper) Interval(double hazard, double hazardVariance, double guess)
    {
        // At each node the scale is inverse gamma, which is close to lognormal.
        var deviation = Math.Sqrt(1.0 / count + hazardVariance / (hazard * hazard));
        double Below(double logExcess)
        {
            var excess = Math.Exp(logExcess);
            var sum = 0.0;
            foreach (var (ratio, scale, weight) in nodes)
            {
                if (weight > NegligibleWeight)
                {
                    var deviations = Math.Log(scale * hazard / Precise.Shrink(ratio, excess)) / deviation;
                    sum += weight * SpecialFunctions.Erfc(deviations / Math.Sqrt(2)) / 2;
                }
            }

            return sum;
        }

        double? End(double probability)
        {
            var start = Math.Log(guess);
            var step = Below(start) > probability ? -0.2 : 0.2;
            var logExcess = Solve.RootFrom(x => Below(x) - probability, start, step, steps: 12);
            return Precise.Finite(Math.Exp(logExcess));
        }

        return (End(0.025), End(0.975));
    }
}
