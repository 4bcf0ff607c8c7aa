using System.Runtime.CompilerServices;

namespace StreamEvt.Numerics;

/// <summary>SplitMix64 (Steele, Lea and Flood 2014): the same draws for a seed on every platform and release.</summary>
internal sealed class SeededRandom(long seed, long stream = 0)
{
    private const ulong Gamma = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix((ulong)seed + Gamma) + (ulong)stream);

    /// <summary>
    /// The uniform draw that belongs to a position, for callers that keep a counter and no generator.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double UniformAt(long position) => ToUniform(Mix((ulong)position * Gamma));

    /// <summary>Uniform on the open interval from 0 to 1.</summary>
    public double Uniform()
    {
        state += Gamma;
        return ToUniform(Mix(state));
    }

    public int Below(int bound) => (int)(Uniform() * bound);

    public double Exponential() => -Math.Log(Uniform());

    public double Normal() => Math.Sqrt(2 * Exponential()) * Math.Cos(Math.Tau * Uniform());

    /// <summary>Student's law, by Bailey's (1994) polar formula.</summary>
    public double Student(double freedom) =>
        Math.Sqrt(freedom * Precise.Expm1(2 * Exponential() / freedom)) * Math.Cos(Math.Tau * Uniform());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ToUniform(ulong bits) => ((long)(bits >> 12) + 0.5) / (1L << 52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
