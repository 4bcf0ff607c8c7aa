using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Conditioning;

/// <summary>
/// A variance as a weighted sum of eight moving means of squares: at four speeds, of rises and of falls. The weights
/// follow the gradient of a Student likelihood by multiplying (Kivinen and Warmuth 1997), so they stay positive.
/// </summary>
internal struct VolatilityMix()
{
    private const double FirstSlowSpeed = 1.0 / 40;
    private const double FirstStep = 0.05;
    private const double LeastStep = 0.01;
    private const double ValuesAtFirstStep = 200;

    // A weight that has fallen out of use can come back.
    private const double LeastWeight = 1e-4;

    private const int Slow = 3;

    private static readonly Vector256<double> LeastSpeeds = Vector256.Create(0.35, 0.08, 0.02, 0.001);
    private static readonly Vector256<double> FirstWeights = Vector256.Create(0.2, 0.45, 0.15, 0.2) / 2;
    private static readonly Vector256<double> FixedWeights = Vector256.Create(0, 0.8, 0, 0.2) / 2;

    // Each side has half of the values, so its means take twice their squares.
    private Vector256<double> rises;
    private Vector256<double> falls;
    private Vector256<double> riseWeights = FirstWeights;
    private Vector256<double> fallWeights = FirstWeights;
    private double slowSpeed = FirstSlowSpeed;
    private double step = FirstStep;

    public readonly double Variance
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector256.Sum(riseWeights * rises + fallWeights * falls);
    }

    /// <summary>Slow means are plain ones at first, so that they forget their starting value quickly.</summary>
    private readonly Vector256<double> Speeds => Vector256.MaxNative(LeastSpeeds, Vector256.Create(slowSpeed));

    public void Start(double variance)
    {
        rises = Vector256.Create(variance);
        falls = rises;
    }

    /// <summary>Takes the weights of a symmetric blend of one fast and one slow mean.</summary>
    public void FixWeights()
    {
        riseWeights = FixedWeights;
        fallWeights = FixedWeights;
    }

    /// <summary>Moves weight to the means that were high, if a value was larger than expected, and otherwise away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reweigh(double score)
    {
        var pull = step * score;
        var pullPerVariance = pull / Math.Max(Variance, 1e-300);
        riseWeights = Reweighed(riseWeights, rises * pullPerVariance - Vector256.Create(pull));
        fallWeights = Reweighed(fallWeights, falls * pullPerVariance - Vector256.Create(pull));
        var toUnitSum = 1 / Vector256.Sum(riseWeights + fallWeights);
        riseWeights *= toUnitSum;
        fallWeights *= toUnitSum;
        if (step > LeastStep)
        {
            // This makes the step fall as one over the root of the count.
            step -= step * Precise.Square(step / FirstStep) / (2 * ValuesAtFirstStep);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double deviation)
    {
        var doubled = 2 * deviation * deviation;
        Move(deviation > 0 ? doubled : 0, deviation > 0 ? 0 : doubled);
        if (slowSpeed != LeastSpeeds[Slow])
        {
            slowSpeed = Math.Max(LeastSpeeds[Slow], slowSpeed / (1 + slowSpeed));
        }
    }

    /// <summary>Moves on by a value that is not known yet. Step by step, the variance returns to the slow mean.</summary>
    public void AddExpected()
    {
        var expected = Variance;
        Move(expected, expected);
    }

    public void Sync(StateCodec codec)
    {
        if (codec.Version == 1)
        {
            OpenVersion1(codec);
            return;
        }

        codec.Sync(ref rises);
        codec.Sync(ref falls);
        codec.Sync(ref riseWeights);
        codec.Sync(ref fallWeights);
        codec.Sync(ref slowSpeed);
        codec.Sync(ref step);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Vector256<double> Reweighed(Vector256<double> weights, Vector256<double> change) =>
        weights * Vector256.MaxNative(Vector256<double>.One + change, Vector256.Create(0.5))
        + Vector256.Create(step * LeastWeight);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(double rise, double fall)
    {
        var speeds = Speeds;
        rises += speeds * (Vector256.Create(rise) - rises);
        falls += speeds * (Vector256.Create(fall) - falls);
    }

    /// <summary>The first weights give the slow mean the share that it had, so the variance goes on as it stood.</summary>
    private void OpenVersion1(StateCodec codec)
    {
        var old = new TwoSpeedMean();
        old.Sync(codec);
        this = new() { slowSpeed = old.SlowWeight };
        rises = Vector256.Create(old.Fast).WithElement(Slow, old.Slow);
        falls = rises;
    }
}
