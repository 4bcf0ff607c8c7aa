namespace StreamEvt.Thresholds;

/// <summary>Candidate ranks, spaced so that the largest values are looked at most closely.</summary>
internal static class RankGrid
{
    /// <summary>About <paramref name="count"/> distinct whole numbers in even ratios, rising.</summary>
    public static int[] Between(double least, double most, int count)
    {
        int At(int step) => (int)Math.Min(most, Math.Round(least * Math.Pow(most / least, step / (count - 1.0))));
        return most < least ? [] : [.. Enumerable.Range(0, count).Select(At).Distinct()];
    }

    /// <summary>The index of the least finite error, from an index on; null if there is none.</summary>
    public static int? IndexOfLeast(double[] errors, int from = 0)
    {
        int? best = null;
        for (var i = from; i < errors.Length; i++)
        {
            if (double.IsFinite(errors[i]) && (best is null || errors[i] < errors[best.Value]))
            {
                best = i;
            }
        }

        return best;
    }
}
