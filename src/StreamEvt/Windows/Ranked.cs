namespace StreamEvt.Windows;

/// <summary>
/// A value in a top-k window. The greater is the larger value, and among equal values the earlier one.
/// </summary>
internal struct Ranked(double value, long position, long ticks, bool censored) : IComparable<Ranked>, ISyncable
{
    public double Value = value;
    public long Position = position;
    public long Ticks = ticks;
    public bool Censored = censored;

    public static TailSample ToSample(List<Ranked> ascending, long count)
    {
        var values = new double[ascending.Count];
        var censored = new bool[ascending.Count];
        var ticks = new long[ascending.Count];
        for (var i = 0; i < values.Length; i++)
        {
            var item = ascending[^(i + 1)];
            values[i] = item.Value;
            censored[i] = item.Censored;
            ticks[i] = item.Ticks;
        }

        return new(values, count, censored, ticks);
    }

    public readonly int CompareTo(Ranked other) =>
        Value != other.Value ? Value.CompareTo(other.Value) : other.Position.CompareTo(Position);

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Value);
        codec.Sync(ref Position);
        codec.Sync(ref Ticks);
        codec.Sync(ref Censored);
    }
}
