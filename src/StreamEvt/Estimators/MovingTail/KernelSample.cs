namespace StreamEvt.Estimators;

/// <summary>Draws from the last readings a sample whose plain law is their kernel-weighted law.</summary>
internal static class KernelSample
{
    public const int Length = 256;
    private const int Finer = 16;

    // For each kernel, the ages of the readings to take, as shares of its reach.
    private static readonly double[][] Ages = [.. Enum.GetValues<Kernel>().Select(Quantiles)];

    /// <summary>Takes the readings whose ages are the kernel's quantiles. The reach is in readings.</summary>
    public static void Fill(Span<double> sample, ReadOnlySpan<TimedLog> recent, double reach, Kernel kernel)
    {
        var ages = Ages[(int)kernel];
        for (var i = 0; i < Length; i++)
        {
            sample[i] = recent[^(1 + (int)(ages[i] * reach))].Value;
        }
    }

    /// <summary>Takes many more readings, and keeps their quantiles.</summary>
    public static void FillFinely(Span<double> sample, ReadOnlySpan<TimedLog> recent, double reach, Kernel kernel)
    {
        var ages = Ages[(int)kernel];
        Span<double> many = stackalloc double[Finer * Length];
        for (var i = 0; i < many.Length; i++)
        {
            var younger = i < Finer ? 0 : ages[i / Finer - 1];
            var age = double.Lerp(younger, ages[i / Finer], (i % Finer + 0.5) / Finer);
            many[i] = recent[^(1 + (int)(age * reach))].Value;
        }

        many.Sort();
        for (var i = 0; i < Length; i++)
        {
            sample[i] = many[i * Finer + Finer / 2];
        }
    }

    private static double[] Quantiles(Kernel kernel)
    {
        const int Steps = 16 * Length;
        var mass = new double[Steps];
        var total = 0.0;
        for (var i = 0; i < Steps; i++)
        {
            total += kernel.Weight((i + 0.5) / Steps);
            mass[i] = total;
        }

        double Quantile(double share) => (double)Array.FindIndex(mass, sum => sum >= share * total) / Steps;
        return [.. Enumerable.Range(0, Length).Select(point => Quantile((point + 0.5) / Length))];
    }
}
