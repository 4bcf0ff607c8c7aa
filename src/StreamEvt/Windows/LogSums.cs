namespace StreamEvt.Windows;

/// <summary>Running sums over the logarithms of a sample's largest values, so that an estimate at any k costs no more than a subtraction.</summary>
internal sealed class LogSums
{
    private readonly double[] sums,
        squares;
    private readonly double origin;
    private double[]? scoreSums;

    /// <summary>Takes the positive values, from the largest down.</summary>
    public LogSums(ReadOnlySpan<double> descending)
    {
        (Logs, sums, squares) = (
            new double[descending.Length],
            new double[descending.Length + 1],
            new double[descending.Length + 1]
        );
        origin = descending.IsEmpty ? 1 : descending[0];
        for (var i = 0; i < descending.Length; i++)
        {
            var log = Logs[i] = Math.Log(descending[i] / origin);
            (sums[i + 1], squares[i + 1]) = (sums[i] + log, squares[i] + log * log);
        }
    }

    /// <summary>The logarithms of the values over the largest.</summary>
    public double[] Logs { get; }

    /// <summary>Hill's estimate: the mean log ratio of the k largest values to the next.</summary>
    public double Hill(int k) => sums[k] / k - Logs[k];

    /// <summary>The mean squared log ratio.</summary>
    public double SecondMoment(int k) => squares[k] / k - Logs[k] * (2 * sums[k] / k - Logs[k]);

    /// <summary>The logarithm of X(k + 1)·Hill(k), the ordinate of the generalized quantile plot.</summary>
    public double LogScore(int k) => Math.Log(origin) + Logs[k] + Math.Log(Hill(k));

    /// <summary>The UH estimate: the slope of that plot. It needs k + 2 values.</summary>
    public double Uh(int k)
    {
        if (scoreSums is null || scoreSums.Length <= k)
        {
            var grown = new double[Math.Min(2 * k, Logs.Length - 1) + 1];
            for (var i = 1; i < grown.Length; i++)
            {
                grown[i] = grown[i - 1] + LogScore(i);
            }

            scoreSums = grown;
        }

        return scoreSums[k] / k - LogScore(k + 1);
    }
}
