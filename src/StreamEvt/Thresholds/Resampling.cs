namespace StreamEvt.Thresholds;

/// <summary>
/// How the bootstrap rules resample. The result depends on the seed and the count only, however the work is run.
/// </summary>
public sealed record Resampling
{
    private const int Parts = 10;

    /// <summary>The seed. The default is 1.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How many resamples, at least 10. The default is 100.</summary>
    public int Count
    {
        get;
        init =>
            field =
                value >= Parts ? value : throw new ArgumentException($"A bootstrap takes at least {Parts} resamples.");
    } = 100;

    /// <summary>
    /// Runs the parts 0 to n - 1 of a job, in any order and on any threads, as <c>(n, part) => Parallel.For(0, n,
    /// part)</c> does. Null runs them in turn.
    /// </summary>
    public Action<int, Action<int>>? Run { get; init; }

    /// <summary>Told what share of the present bootstrap is done, on whichever thread is working.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>
    /// Sums what each resample adds to a vector. Each has its own random stream, and the parts are added in a fixed
    /// order.
    /// </summary>
    internal double[] Sum(int length, int stage, Action<SeededRandom, double[]> resample)
    {
        var parts = new double[Parts][];
        var done = 0;
        void Work(int part)
        {
            parts[part] = new double[length];
            for (var i = part; i < Count; i += Parts)
            {
                var random = new SeededRandom(Seed, stream: ((long)stage << 32) + i);
                resample(random, parts[part]);
                var finished = Interlocked.Increment(ref done);
                Progress?.Invoke((double)finished / Count);
            }
        }

        (Run ?? InTurn)(Parts, Work);
        return [.. Enumerable.Range(0, length).Select(i => parts.Sum(part => part[i]))];
    }

    /// <summary>
    /// The largest <paramref name="keep"/> of a resample of <paramref name="size"/> values, from the largest down,
    /// drawn in order so that no sort is needed. It is shorter if it reaches below the values that were kept.
    /// </summary>
    internal static double[] Top(
        ReadOnlySpan<double> descending,
        long population,
        int size,
        int keep,
        SeededRandom random
    )
    {
        var top = new double[Math.Min(keep, size)];
        var hazard = 0.0;
        for (var i = 0; i < top.Length; i++)
        {
            hazard += random.Exponential() / (size - i);
            var rank = Math.Min((long)(-Precise.Expm1(-hazard) * population), population - 1);
            if (rank >= descending.Length)
            {
                return top[..i];
            }

            top[i] = descending[(int)rank];
        }

        return top;
    }

    private static void InTurn(int parts, Action<int> work)
    {
        for (var part = 0; part < parts; part++)
        {
            work(part);
        }
    }
}
