using System.Runtime.CompilerServices;

namespace StreamEvt.Windows;

/// <summary>A thinned sample of a window, for the risks and probabilities below its threshold.</summary>
internal sealed class BodySample
{
    public const int Capacity = 256;

    private readonly double[] values = new double[Capacity];
    private long taken;
    private long wait;

    private ReadOnlySpan<double> Values => values.AsSpan(0, (int)Math.Min(taken, Capacity));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, long windowCount)
    {
        wait--;
        if (wait > 0)
        {
            return;
        }

        values[taken & (Capacity - 1)] = value;
        taken++;

        // Uneven steps, so that a daily cycle cannot fall in with the sample.
        var step = windowCount / Capacity;
        wait = 1 + step / 2 + (long)(step * SeededRandom.UniformAt(taken));
    }

    public void Clear()
    {
        taken = 0;
        wait = 0;
    }

    public void Replace(ReadOnlySpan<double> sample)
    {
        sample.CopyTo(values);
        taken = sample.Length;
    }

    /// <summary>Among the values at or below the threshold, the chance of one above <paramref name="value"/>.</summary>
    public double Survival(double value, double threshold)
    {
        var beyond = Scan.CountAbove(Values, threshold);
        return (Scan.CountAbove(Values, value) - beyond + 0.5) / (Values.Length - beyond + 1);
    }

    /// <summary>The inverse of <see cref="Survival"/>, interpolated between neighbours.</summary>
    public double Level(double survival, double threshold)
    {
        Span<double> body = stackalloc double[Capacity + 1];
        body[0] = threshold;
        var length = 1;
        foreach (var value in Values)
        {
            if (value <= threshold)
            {
                body[length] = value;
                length++;
            }
        }

        var position = Math.Min(survival * length, length - 1);
        var rank = (int)position;
        var above = Order.Largest(body[..length], rank);
        return rank + 1 < length
            ? above + (position - rank) * (Order.Largest(body[..length], rank + 1) - above)
            : above;
    }

    /// <summary>
    /// The mean of the values above a level in the body, given the share of them that lie in the tail and their mean.
    /// </summary>
    public double Shortfall(double level, double threshold, double tailShare, double tailMean)
    {
        var sum = (level + threshold) / 2;
        var count = 1;
        foreach (var value in Values)
        {
            if (value > level && value <= threshold)
            {
                sum += value;
                count++;
            }
        }

        return tailShare * tailMean + (1 - tailShare) * sum / count;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref taken);
        codec.Sync(ref wait);
        codec.Sync(values.AsSpan(0, Values.Length));
    }
}
