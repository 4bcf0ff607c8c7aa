using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>Turns one covariate into features. A missing value gives none, which is the covariate's mean effect.</summary>
internal struct CovariateScale(bool isDirection) : ISyncable
{
    private const int Memory = 5000;
    private const int LeastValues = 10;

    // In mean absolute deviations. Further out the effect stays as it is, so that a wild value cannot move a level far.
    private const double Reach = 3.5;

    private static readonly Vector256<float> ThreeHarmonics = Vector256.Create(1f, 1, 1, 1, 1, 1, 0, 0);

    private long count;
    private double mean;
    private double deviation;
    private double least = double.PositiveInfinity;
    private double most = double.NegativeInfinity;

    /// <summary>The values between which the effect is known.</summary>
    public readonly (double From, double To) Span =>
        isDirection ? (0, 360) : (Math.Max(least, mean - Reach * deviation), Math.Min(most, mean + Reach * deviation));

    /// <summary>A number has a slope, and a bend at its mean. Each feature has a mean square near 1/2.</summary>
    public readonly Vector256<float> Features(double value)
    {
        if (!IsUsable(value))
        {
            return default;
        }

        if (isDirection)
        {
            return Harmonics.At(value % 360 / 360) * ThreeHarmonics;
        }

        if (count < LeastValues || deviation == 0)
        {
            return default;
        }

        var standard = Precise.Clip((value - mean) / deviation, Reach);
        return Vector256.Create((float)(0.57 * standard), (float)(Math.Abs(standard) - 1), 0, 0, 0, 0, 0, 0);
    }

    public void Learn(double value)
    {
        if (!IsUsable(value))
        {
            return;
        }

        count++;
        var weight = 1.0 / Math.Min(count, Memory);
        var isSettled = count > LeastValues && deviation > 0;
        var distance = isSettled ? Precise.Clip(value - mean, 10 * deviation) : value - mean;
        mean += weight * distance;
        deviation += count > 1 ? weight * (Math.Abs(distance) - deviation) : 0;
        least = Math.Min(least, value);
        most = Math.Max(most, value);
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref count);
        codec.Sync(ref mean);
        codec.Sync(ref deviation);
        codec.Sync(ref least);
        codec.Sync(ref most);
    }

    private static bool IsUsable(double value) => Math.Abs(value) < 1e150;
}
