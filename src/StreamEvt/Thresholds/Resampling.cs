namespace StreamEvt.Thresholds;

/// <summary>How the bootstrap rules resample. The result depends on the seed and the count only, however the work is run.</summary>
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

    /// <summary>Runs the parts 0 to n - 1 of a job, in any order and on any threads, as <c>(n, part) => Parallel.For(0, n, part)</c> does. Null runs them in turn.</summary>
    public Action<int, Action<int>>? Run { get; init; }

    /// <summary>Told what share of the present bootstrap is done, on whichever thread is working.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Sums what each resample adds to a vector. Each has its own random stream, and the parts are added in a fixed order.</summary>
    internal double[] Sum(int length, int stage, Action<SeededRandom, double[]> resample)
    {
        var (parts, done) = (new double[Parts][], 0);
        void Work(int part)
        {
            parts[part] = new double[length];
            for (var i = part; i < Count; i += Parts)
            {
                resample(new(Seed, ((long)stage << 32) + i), parts[part]);
                Progress?.Invoke((double)Interlocked.Increment(ref done) / Count);
            }
        }

        if (Run is null)
        {
            for (var part = 0; part < Parts; part++)
            {
                Work(part);
            }
        }
        else
        {
            Run(Parts, Work);
        }

        return [.. Enumerable.Range(0, length).Select(i => parts.Sum(part => part[i]))];
    }

    /// <summary>
    /// The largest <paramref name="keep"/> of a resample of <paramref name="size"/> values, from the largest down, drawn
    /// in order so that no sort is needed. It is shorter if it reaches below the values that were kept.
    /// </summary>
    internal static double[] Top(
        ReadOnlySpan<double> descending,
        long population,
        int size,
        int keep,
        SeededRandom random
    )
    {
        var (top, hazard) = (new double[Math.Min(keep, size)], 0.0);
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

    /// <summary>The index of the least sum; -1 if none is finite.</summary>
    internal static int Least(double[] sums, int from = 0) =>
        Enumerable
            .Range(0, sums.Length)
            .Skip(from)
            .Where(i => double.IsFinite(sums[i]))
            .DefaultIfEmpty(-1)
            .MinBy(i => i < 0 ? 0 : sums[i]);
}
