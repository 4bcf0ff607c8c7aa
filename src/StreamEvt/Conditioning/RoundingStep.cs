namespace StreamEvt.Conditioning;

/// <summary>
/// The step to which a sensor rounds, from its first readings on. On a flat background the first change may be a step
/// or a plume, so the digits speak until a value has flickered: left for one reading, and come back.
/// </summary>
internal struct RoundingStep() : ISyncable
{
    private const double FinestInValues = 1e-9;

    private double last = double.NaN;
    private double beforeLast = double.NaN;
    private double leastChange = double.MaxValue;
    private double lastDigit = 1;
    private bool hasFlickered;

    public readonly double Value => hasFlickered ? leastChange : lastDigit;

    public void Learn(double value)
    {
        if (value != last)
        {
            hasFlickered |= value == beforeLast;
            leastChange = double.MinNumber(leastChange, Math.Abs(value - last));
            FindLastDigit(Math.Abs(value));
        }

        beforeLast = last;
        last = value;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref last);
        codec.Sync(ref beforeLast);
        codec.Sync(ref leastChange);
        codec.Sync(ref lastDigit);
        codec.Sync(ref hasFlickered);
    }

    private void FindLastDigit(double size)
    {
        while (Math.Abs(Math.IEEERemainder(size, lastDigit)) > FinestInValues * size)
        {
            lastDigit /= 10;
        }
    }
}
