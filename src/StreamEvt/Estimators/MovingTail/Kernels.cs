using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Estimators;

/// <summary>The kernels' weights, and the critical values that go with them.</summary>
internal static class Kernels
{
    // The 99% points of the two tests' largest statistics under an exact Pareto law, from the critical-values study.
    // Weights are scaled so that they sum to their squares, and then one value serves every kernel.
    public const double ThresholdCriticalValue = 8.5;
    public const double ChangeCriticalValue = 7.3;

    /// <summary>For distances from -1 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Weight(this Kernel kernel, double distance)
    {
        var square = distance * distance;
        return kernel switch
        {
            Kernel.TruncatedGaussian => Gaussian(square),
            Kernel.Triangular => 1 - Math.Abs(distance),
            Kernel.Epanechnikov => 1 - square,
            Kernel.Biweight => (1 - square) * (1 - square),
            _ => 1,
        };
    }

    /// <summary>The twin of <see cref="Weight"/> for many distances.</summary>
    [MethodImpl(HotPath.Options)]
    public static void Weigh(this Kernel kernel, ReadOnlySpan<double> distances, Span<double> weights)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(distances);
        var results = MemoryMarshal.Cast<double, Vector<double>>(weights);
        var one = Vector<double>.One;
        for (var i = 0; i < vectors.Length; i++)
        {
            var square = vectors[i] * vectors[i];
            results[i] = kernel switch
            {
                Kernel.TruncatedGaussian => Gaussian(square),
                Kernel.Triangular => one - Vector.Abs(vectors[i]),
                Kernel.Epanechnikov => one - square,
                Kernel.Biweight => (one - square) * (one - square),
                _ => one,
            };
        }

        for (var i = vectors.Length * Vector<double>.Count; i < distances.Length; i++)
        {
            weights[i] = kernel.Weight(distances[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Gaussian(Vector<double> square)
    {
        var sum = new Vector<double>(1.0 / 3840) - square * (1.0 / 46080);
        sum = new Vector<double>(1.0 / 384) - square * sum;
        sum = new Vector<double>(1.0 / 48) - square * sum;
        sum = new Vector<double>(1.0 / 8) - square * sum;
        sum = new Vector<double>(1.0 / 2) - square * sum;
        return Vector<double>.One - square * sum;
    }

    /// <summary>
    /// The series of exp(-u²/2), good to 2e-6 on this range and several times faster than the function.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Gaussian(double square)
    {
        var higherTerms = 1.0 / 48 - square * (1.0 / 384 - square * (1.0 / 3840 - square * (1.0 / 46080)));
        return 1 - square * (1.0 / 2 - square * (1.0 / 8 - square * higherTerms));
    }
}
