using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>Criteria (3.20) and (3.21) of Bateka (2010), with β = 0.3. Both are near zero for the first few k, so the search starts at 2√n.</summary>
internal static class ReissThomasRules
{
    private const double Beta = 0.3;

    public static double Absolute(TailSample sample) => Least(sample, AbsoluteCriterion(Path(sample)));

    public static double Squared(TailSample sample) => Least(sample, SquaredCriterion(Path(sample)));

    /// <summary>Two heaps hold the halves around the running median, with their weighted sums, so the whole costs n log n.</summary>
    public static IEnumerable<double> AbsoluteCriterion(IEnumerable<double> path)
    {
        PriorityQueue<(double Value, double Weight), double>[] halves = [new(), new()];
        var (signedWeight, signedSum) = (0.0, 0.0);
        void Put(int half, (double Value, double Weight) item, int times)
        {
            var sign = 2 * half - 1;
            halves[half].Enqueue(item, sign * item.Value);
            (signedWeight, signedSum) = (
                signedWeight + times * sign * item.Weight,
                signedSum + times * sign * item.Weight * item.Value
            );
        }

        foreach (var (i, value) in path.Index())
        {
            Put(i > 0 && value > halves[0].Peek().Value ? 1 : 0, (value, Math.Pow(i + 1, Beta)), 1);
            if (halves[0].Count > halves[1].Count + 1)
            {
                Put(1, halves[0].Dequeue(), 2);
            }
            else if (halves[1].Count > halves[0].Count)
            {
                Put(0, halves[1].Dequeue(), 2);
            }

            var median = i % 2 == 0 ? halves[0].Peek().Value : (halves[0].Peek().Value + halves[1].Peek().Value) / 2;
            yield return (signedSum - median * signedWeight) / (i + 1);
        }
    }

    public static IEnumerable<double> SquaredCriterion(IEnumerable<double> path)
    {
        var (weights, sum, squares) = (0.0, 0.0, 0.0);
        foreach (var (i, value) in path.Index())
        {
            yield return (squares - 2 * value * sum + value * value * weights) / i;
            var weight = Math.Pow(i + 1, Beta);
            (weights, sum, squares) = (weights + weight, sum + weight * value, squares + weight * value * value);
        }
    }

    private static IEnumerable<double> Path(TailSample sample) =>
        Enumerable.Range(1, sample.Sums.Logs.Length - 1).Select(sample.Sums.Hill);

    private static double Least(TailSample sample, IEnumerable<double> criterion) =>
        Resampling.Least(
            [.. criterion],
            from: (int)Math.Min(2 * Math.Sqrt(sample.PositiveCount), sample.Sums.Logs.Length / 2)
        ) + 1;
}
