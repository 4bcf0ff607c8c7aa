using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>Criteria (3.20) and (3.21) of Bateka (2010), with β = 0.3.</summary>
internal static class ReissThomasRules
{
    private const double Beta = 0.3;

    public static double? Absolute(TailSample sample) => Least(sample, AbsoluteCriterion(Path(sample)));

    public static double? Squared(TailSample sample) => Least(sample, SquaredCriterion(Path(sample)));

    public static IEnumerable<double> AbsoluteCriterion(IEnumerable<double> path)
    {
        var estimates = new MedianDistance();
        foreach (var (i, value) in path.Index())
        {
            estimates.Add(value, Math.Pow(i + 1, Beta));
            yield return estimates.WeightedSum / (i + 1);
        }
    }

    public static IEnumerable<double> SquaredCriterion(IEnumerable<double> path)
    {
        var weights = 0.0;
        var sum = 0.0;
        var squares = 0.0;
        foreach (var (i, value) in path.Index())
        {
            yield return (squares - 2 * value * sum + value * value * weights) / i;
            var weight = Math.Pow(i + 1, Beta);
            weights += weight;
            sum += weight * value;
            squares += weight * value * value;
        }
    }

    private static IEnumerable<double> Path(TailSample sample) =>
        Enumerable.Range(1, sample.Sums.LargestK).Select(sample.Sums.Hill);

    /// <summary>Both criteria are near zero for the first few k, so the search starts at 2√n.</summary>
    private static double Least(TailSample sample, IEnumerable<double> criterion)
    {
        var from = (int)Math.Min(2 * Math.Sqrt(sample.PositiveCount), sample.Sums.Logs.Length / 2);
        return RankGrid.IndexOfLeast([.. criterion], from) + 1 ?? 0;
    }

    /// <summary>
    /// The weighted distances of values from their running median. Two heaps make each step cost log n.
    /// </summary>
    private sealed class MedianDistance
    {
        // Each has the value nearest to the median on top. The lower one holds the median of an odd count.
        private readonly PriorityQueue<(double Value, double Weight), double> lower = new();
        private readonly PriorityQueue<(double Value, double Weight), double> upper = new();

        // The upper half's sums less the lower half's.
        private double signedWeight;
        private double signedSum;

        public double WeightedSum => signedSum - Median * signedWeight;

        private double Median =>
            lower.Count > upper.Count ? lower.Peek().Value : (lower.Peek().Value + upper.Peek().Value) / 2;

        public void Add(double value, double weight)
        {
            var isHigh = lower.Count > 0 && value > lower.Peek().Value;
            Put(isHigh ? upper : lower, (value, weight), isMoved: false);
            if (lower.Count > upper.Count + 1)
            {
                Put(upper, lower.Dequeue(), isMoved: true);
            }
            else if (upper.Count > lower.Count)
            {
                Put(lower, upper.Dequeue(), isMoved: true);
            }
        }

        private void Put(PriorityQueue<(double, double), double> half, (double Value, double Weight) item, bool isMoved)
        {
            var sign = half == upper ? 1 : -1;
            half.Enqueue(item, sign * item.Value);

            // A moved item also takes back what it gave to the other half.
            var change = (isMoved ? 2 : 1) * sign * item.Weight;
            signedWeight += change;
            signedSum += change * item.Value;
        }
    }
}
