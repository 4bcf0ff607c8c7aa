namespace StreamEvt.Transforms;

/// <summary>The losses of the last readings, which add up to the loss over a horizon.</summary>
internal sealed class LossWindow(int length) : ISyncable
{
    private readonly double[] losses = new double[length];
    private long count;

    public int Length => length;

    public bool IsFull => count >= length;

    /// <summary>It is added up anew each time, since a running sum would keep the rounding error of a wild loss.</summary>
    public double Sum => losses.Sum();

    public void Add(double loss)
    {
        losses[count % length] = loss;
        count++;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(losses.AsSpan());
        codec.Sync(ref count);
    }
}
