using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>
/// The law of the next excess, averaged over the uncertainty of a generalized Pareto fit.
/// </summary>
/// <remarks>
/// Given the ratio θ of shape to scale, log(1 + θy)/θ is exponential, so the scale integrates out in closed form.
/// What is left is a posterior in s = log(1 + θ·largest), taken on eight even nodes, one a vector lane. The nodes
/// follow the posterior's mean and deviation from fit to fit, so one pass over the excesses is nearly always enough.
/// </remarks>
internal sealed class GpdPredictive
{
    // The prior on the shape is Student's law with 3 degrees of freedom, so that clear evidence overrides it.
    // Each node is weighed by the prior at its own best shape.
    private const double PriorShape = 0.1;
    private const double PriorDeviation = 0.4;

    // A sliver of exponential tail, so that a value beyond a fitted endpoint is rare and not impossible.
    private const double Sliver = 1e-4;

    // A search whose mean of s leaves this range has failed.
    private const double LowestCentre = -22;
    private const double HighestCentre = 60;

    // From an error this small in the logarithm of the chance, one step is enough, if its bend is slight too.
    private const double LastStepError = 0.15;
    private const double SlightBend = 0.02;
    private const double LargestBend = 0.5;

    // One lane a node.
    private Vector512<double> ratios;
    private Vector512<double> inverseLogSums;
    private Vector512<double> weights;

    private double largest;
    private double meanExcess;
    private double exponent;

    // The posterior mean and deviation of s.
    private double centre;
    private double spread;

    private double shape;
    private double scale;

    /// <summary>The posterior means of the parameters.</summary>
    public GeneralizedPareto Law => new(shape, scale);

    public double Largest => largest;

    public bool HasFit => largest > 0;

    /// <summary>
    /// At each node s: the ratio θ, Σ log(1 + θy), and the log posterior under a flat prior on the shape.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector512<double> Ratios, Vector512<double> Logs, Vector512<double> LogPosterior) Weigh(
        ReadOnlySpan<double> exact,
        ReadOnlySpan<double> censored,
        double top,
        Vector512<double> s
    )
    {
        var relative = Lanewise.Exp(s) - Vector512<double>.One;
        var ratios = relative * (1 / top);
        var exactLogs = LogProducts.Sum(exact, ratios);
        var logs = censored.IsEmpty ? exactLogs : exactLogs + LogProducts.Sum(censored, ratios);
        var logPosterior = s - exactLogs - (exact.Length - 1.0) * Lanewise.Log(logs / relative);
        return (ratios, logs, logPosterior);
    }

    /// <summary>The nodes that lie the given numbers of deviations from the posterior's mean.</summary>
    public Vector512<double> NodesAt(Vector512<double> deviations) => Nodes(centre, spread, deviations);

    /// <summary>Forgets the last fit, so that the next one does not depend on it.</summary>
    public void Reset() => largest = 0;

    /// <summary>Fits again, starting from the last fit. On failure that one stays.</summary>
    [MethodImpl(HotPath.Options)]
    public bool Update(ReadOnlySpan<double> exact, ReadOnlySpan<double> censored)
    {
        var (top, sum) = LogProducts.MaxAndSum(exact);
        foreach (var excess in censored)
        {
            top = Math.Max(top, excess);
            sum += excess;
        }

        var (mean, deviation) = HasFit ? (centre, spread) : (0.5, 1.0);
        for (var round = 0; round < 60; round++)
        {
            var s = Nodes(mean, deviation, Vector512.Create(-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5));
            var (newRatios, logs, logPosterior) = Weigh(exact, censored, top, s);
            var shapes = logs / exact.Length;
            var mass = Posterior(logPosterior, shapes);

            var newMean = Vector512.Sum(mass * s);
            var offsets = s - Vector512.Create(newMean);
            var newDeviation = Math.Sqrt(Vector512.Sum(mass * offsets * offsets));
            var settled =
                Math.Abs(newMean - mean) < 0.6 * deviation
                && newDeviation > 0.7 * deviation
                && newDeviation < 1.2 * deviation;
            if (settled)
            {
                ratios = newRatios;
                inverseLogSums = Vector512<double>.One / logs;
                weights = mass;
                largest = top;
                meanExcess = sum / exact.Length;
                exponent = exact.Length - 1;
                centre = newMean;
                spread = newDeviation;
                shape = Vector512.Sum(mass * shapes);
                scale = Vector512.Sum(mass * shapes / newRatios);
                return true;
            }

            // A mean at the edge of the nodes says little of the width, so the nodes only walk on.
            var walking = Math.Abs(newMean - mean) > 2.5 * deviation;
            deviation = Math.Min(2, walking ? 1.5 * deviation : Math.Max(newDeviation, 0.4 * deviation));
            mean = newMean;
            if (mean is not (> LowestCentre and < HighestCentre))
            {
                break;
            }
        }

        return false;
    }

    [MethodImpl(HotPath.Options)]
    public double Survival(double excess) => Evaluate(excess).Survival;

    /// <summary>
    /// The excess that is passed with the given chance, by Chebyshev's method (Newton's, with the second
    /// derivative) from a guess, kept inside a bracket.
    /// </summary>
    public double InverseSurvival(double probability, double guess)
    {
        var (low, high) = (0.0, double.PositiveInfinity);
        var excess = guess is > 0 and < double.MaxValue ? guess : Law.InverseSurvival(probability);
        for (var round = 0; round < 200; round++)
        {
            var (survival, density, fall) = Evaluate(excess);
            var error = Math.Log(survival / probability);
            (low, high) = error > 0 ? (excess, high) : (low, excess);
            var localScale = survival / density;
            var bend = error / 2 * (localScale * fall / density - 1);
            var next = excess * (1 + error * localScale * (1 + Precise.Clip(bend, LargestBend)));
            var farthest = 8 * excess;
            var isSafeStep = next >= low && next <= high && next < farthest;
            if (!isSafeStep)
            {
                excess = high < farthest ? (low + high) / 2 : farthest;
                continue;
            }

            if (Math.Abs(error) < LastStepError && Math.Abs(bend) < SlightBend)
            {
                return next;
            }

            excess = next;
        }

        return excess;
    }

    public void Sync(StateCodec codec)
    {
        Sync(codec, ref ratios);
        Sync(codec, ref inverseLogSums);
        Sync(codec, ref weights);
        codec.Sync(ref largest);
        codec.Sync(ref meanExcess);
        codec.Sync(ref exponent);
        codec.Sync(ref centre);
        codec.Sync(ref spread);
        codec.Sync(ref shape);
        codec.Sync(ref scale);
    }

    private static void Sync(StateCodec codec, ref Vector512<double> vector)
    {
        Span<double> lanes = stackalloc double[Vector512<double>.Count];
        vector.CopyTo(lanes);
        codec.Sync(lanes);
        vector = Vector512.Create<double>(lanes);
    }

    /// <summary>A node is kept off 0, where the ratio vanishes and its products lose all precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Nodes(double mean, double deviation, Vector512<double> steps)
    {
        var s = Vector512.Create(mean) + deviation * steps;
        var least = Vector512.Create(1e-5);
        return Vector512.ConditionalSelect(Vector512.LessThan(Vector512.Abs(s), least), least, s);
    }

    /// <summary>The nodes' weights under the prior on the shape. They sum to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Posterior(Vector512<double> logPosterior, Vector512<double> shapes)
    {
        var distance = (shapes - Vector512.Create(PriorShape)) / PriorDeviation;
        var prior = Vector512<double>.One + distance * distance / 3;
        var mass = Lanewise.Exp(logPosterior - Vector512.Create(Lanewise.Largest(logPosterior))) / (prior * prior);
        return mass / Vector512.Sum(mass);
    }

    /// <summary>The density and its fall, which is minus its derivative, take the excess as their unit, so that neither overflows.</summary>
    [MethodImpl(HotPath.Options)]
    private (double Survival, double Density, double Fall) Evaluate(double excess)
    {
        var inMeans = excess / meanExcess;
        var sliver = Sliver * Math.Exp(-inMeans);
        var one = Vector512<double>.One;
        var factor = one + ratios * excess;
        var inside = Vector512.GreaterThan(factor, Vector512<double>.Zero);
        factor = Vector512.ConditionalSelect(inside, Vector512.MinNative(factor, Vector512.Create(1e300)), one);
        var lomax = one + Lanewise.Log(factor) * inverseLogSums;
        var survivals = weights * Lanewise.Exp(-exponent * Lanewise.Log(lomax)) & inside;
        var growth = ratios * excess / factor & inside;
        var hazards = exponent * growth * inverseLogSums / lomax;
        var densities = survivals * hazards;
        var falls = densities * (hazards * (1 + 1 / exponent) + growth);
        return (
            (1 - Sliver) * Vector512.Sum(survivals) + sliver,
            (1 - Sliver) * Vector512.Sum(densities) + sliver * inMeans,
            (1 - Sliver) * Vector512.Sum(falls) + sliver * inMeans * inMeans
        );
    }
}
