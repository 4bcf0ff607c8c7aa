using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>The parametric bootstrap that gives intervals to the estimators with no formula for them.</summary>
internal static class TailSimulation
{
    public const int Runs = 400;
    public const int LargestK = 400;

    /// <summary>
    /// The largest values of a sample from a tail, from the largest down, of which k are above the threshold.
    /// </summary>
    public static double[] DrawTop(GeneralizedPareto law, double threshold, int k, long length, SeededRandom random)
    {
        // The largest of n uniform values lie as the arrivals of a Poisson process do.
        var arrivals = new double[length];
        var time = 0.0;
        for (var i = 0; i < arrivals.Length; i++)
        {
            time += random.Exponential();
            arrivals[i] = time;
        }

        return Array.ConvertAll(arrivals, arrival =>
            threshold + law.Scale * Precise.Grow(law.Shape, Math.Log(arrivals[k] / arrival))
        );
    }

    /// <summary>Of the shape and the scale; unknown if most runs gave no fit.</summary>
    public static Covariance2 Covariance(List<GeneralizedPareto> fits)
    {
        if (fits.Count < Runs / 2)
        {
            return Covariance2.Unknown;
        }

        var shape = fits.Average(fit => fit.Shape);
        var scale = fits.Average(fit => fit.Scale);
        return new(
            fits.Average(fit => Precise.Square(fit.Shape - shape)),
            fits.Average(fit => (fit.Shape - shape) * (fit.Scale - scale)),
            fits.Average(fit => Precise.Square(fit.Scale - scale))
        );
    }
}
