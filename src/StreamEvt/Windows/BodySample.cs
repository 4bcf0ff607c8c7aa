using System.Runtime.CompilerServices;

namespace StreamEvt.Windows;

/// <summary>A thinned sample of a window, for the risks and probabilities below its threshold.</summary>
internal sealed class BodySample
{
    public const int Capacity = 256;

    // Values are held in single precision for as long as that loses nothing. One of the two arrays is empty.
    private float[] narrow = new float[Capacity];
    private double[] wide = [];
    private long taken;
    private long wait;

    private int Count => (int)Math.Min(taken, Capacity);

    private bool IsNarrow => wide.Length == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, long windowCount)
    {
        wait--;
        if (wait <= 0)
        {
            wait = Take(value, step: windowCount / Capacity);
        }
    }

    /// <summary>The twin of <see cref="Add(double, long)"/> for many values, given the window's count before them.</summary>
    [MethodImpl(HotPath.Options)]
    public void Add(ReadOnlySpan<double> values, long countBefore, Precision precision)
    {
        var due = Math.Max(wait, 1);
        while (due <= values.Length)
        {
            // The step seldom changes. Held apart, it lets the draws be made side by side.
            var step = (countBefore + due) / Capacity;
            var last = Math.Min(values.Length, (step + 1) * Capacity - countBefore - 1);
            while (due <= last)
            {
                due += Take(precision.RoundUp(values[(int)due - 1]), step);
            }
        }

        wait = due - values.Length;
    }

    public void Clear()
    {
        taken = 0;
        wait = 0;
    }

    public void Replace(ReadOnlySpan<double> sample)
    {
        taken = sample.Length;
        for (var i = 0; i < sample.Length; i++)
        {
            Put(i, sample[i]);
        }
    }

    /// <summary>Among the values at or below the threshold, the chance of one above <paramref name="value"/>.</summary>
    public double Survival(double value, double threshold)
    {
        var beyond = CountAbove(threshold);
        return (CountAbove(value) - beyond + 0.5) / (Count - beyond + 1);
    }

    /// <summary>The inverse of <see cref="Survival"/>, interpolated between neighbours.</summary>
    public double Level(double survival, double threshold)
    {
        // The threshold has rank 0, and the values at or below it follow.
        var values = Values(stackalloc double[Capacity]);
        var beyond = CountAbove(threshold);
        var length = values.Length - beyond + 1;
        var position = Math.Min(survival * length, length - 1);
        var rank = (int)position;
        var rankAmongAll = beyond + rank - 1;
        var above = rank == 0 ? threshold : Order.Ranked(values, rankAmongAll);
        return rank + 1 < length
            ? above + (position - rank) * (Order.After(values, rankAmongAll, above) - above)
            : above;
    }

    /// <summary>
    /// The mean of the values above a level in the body, given the share of them that lie in the tail and their mean.
    /// </summary>
    public double Shortfall(double level, double threshold, double tailShare, double tailMean)
    {
        var sum = (level + threshold) / 2;
        var count = 1;
        foreach (var value in Values(stackalloc double[Capacity]))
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
        var values = Values(stackalloc double[Capacity]);
        codec.Sync(values);
        for (var i = 0; codec.IsLoading && i < values.Length; i++)
        {
            Put(i, values[i]);
        }
    }

    /// <summary>The values in double precision, in <paramref name="room"/> if they are not held so.</summary>
    private Span<double> Values(Span<double> room)
    {
        if (!IsNarrow)
        {
            return wide.AsSpan(0, Count);
        }

        Scan.Widen(narrow.AsSpan(0, Count), room);
        return room[..Count];
    }

    private int CountAbove(double bound) =>
        IsNarrow ? Scan.CountAbove(narrow.AsSpan(0, Count), bound) : Scan.CountAbove(wide.AsSpan(0, Count), bound);

    /// <summary>Takes a value, and says how many values later the next is due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Take(double value, long step)
    {
        Put((int)(taken & (Capacity - 1)), value);
        taken++;

        // Uneven steps, so that a daily cycle cannot fall in with the sample.
        return step < 2 ? 1 : 1 + step / 2 + double.ConvertToIntegerNative<long>(step * SeededRandom.UniformAt(taken));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int place, double value)
    {
        if (IsNarrow && (float)value == value)
        {
            narrow[place] = (float)value;
            return;
        }

        if (IsNarrow)
        {
            Widen();
        }

        wide[place] = value;
    }

    private void Widen()
    {
        wide = new double[Capacity];
        Scan.Widen(narrow, wide);
        narrow = [];
    }
}
