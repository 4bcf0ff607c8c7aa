namespace StreamEvt.Windows;

/// <summary>
/// Running sums over the logarithms of a sample's largest values, so that an estimate at any k costs a subtraction.
/// </summary>
internal sealed class LogSums
{
    private readonly double[] sums;
    private readonly double[] squares;
    private readonly double origin;
    private double[]? scoreSums;

    /// <summary>Takes the positive values, from the largest down.</summary>
    public LogSums(ReadOnlySpan<double> descending)
    {
        Logs = new double[descending.Length];
        sums = new double[descending.Length + 1];
        squares = new double[descending.Length + 1];
        origin = descending.IsEmpty ? 1 : descending[0];
        for (var i = 0; i < descending.Length; i++)
        {
            var log = Math.Log(descending[i] / origin);
            Logs[i] = log;
            sums[i + 1] = sums[i] + log;
            squares[i + 1] = squares[i] + log * log;
        }
    }

    /// <summary>The logarithms of the values over the largest.</summary>
    public double[] Logs { get; }

    /// <summary>The largest k that leaves a value for the threshold.</summary>
    public int LargestK => Logs.Length - 1;

    /// <summary>Hill's estimate: the mean log ratio of the k largest values to the next.</summary>
    public double Hill(int k) => sums[k] / k - Logs[k];

    /// <summary>The mean squared log ratio.</summary>
    public double SecondMoment(int k) => squares[k] / k - Logs[k] * (2 * sums[k] / k - Logs[k]);

    /// <summary>Near zero for an exact Pareto tail, so it measures the bias of Hill's estimate.</summary>
    public double MomentGap(int k) => SecondMoment(k) - 2 * Precise.Square(Hill(k));

    /// <summary>The logarithm of X(k + 1)·Hill(k), the ordinate of the generalized quantile plot.</summary>
    public double LogScore(int k) => Math.Log(origin) + Logs[k] + Math.Log(Hill(k));

    /// <summary>The UH estimate: the slope of that plot. It needs k + 2 values.</summary>
    public double Uh(int k)
    {
        if (scoreSums is null || scoreSums.Length <= k)
        {
            scoreSums = SumScores(Math.Min(2 * k, LargestK));
        }

        return scoreSums[k] / k - LogScore(k + 1);
    }

    private double[] SumScores(int lastK)
    {
        var running = new double[lastK + 1];
        for (var k = 1; k <= lastK; k++)
        {
            running[k] = running[k - 1] + LogScore(k);
        }

        return running;
    }
}
