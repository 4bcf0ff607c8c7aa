namespace StreamEvt.Judges;

/// <summary>The median of positive numbers of any size, found by small steps in proportion to it.</summary>
internal struct RunningMedian : ISyncable
{
    private const double LeastStep = 0.01;

    private long count;

    /// <summary>0 until it is known.</summary>
    public double Value;

    public void Learn(double number)
    {
        if (number <= 0)
        {
            return;
        }

        count++;
        var step = 1 + double.MaxNative(LeastStep, 1.0 / count);
        Value = count == 1 ? number : Value * (number > Value ? step : 1 / step);
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref count);
        codec.Sync(ref Value);
    }
}
