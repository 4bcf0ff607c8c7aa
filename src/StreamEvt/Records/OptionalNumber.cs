namespace StreamEvt;

/// <summary>A nullable number in half the room, for records of which there may be millions. NaN counts as null.</summary>
internal readonly record struct OptionalNumber
{
    // The bits are stored so that the default, all zeros, is NaN.
    private static readonly long BitsOfNaN = BitConverter.DoubleToInt64Bits(double.NaN);

    private readonly long bits;

    public OptionalNumber(double? value) =>
        bits = value is { } known && !double.IsNaN(known) ? BitConverter.DoubleToInt64Bits(known) ^ BitsOfNaN : 0;

    public double? Value => bits == 0 ? null : BitConverter.Int64BitsToDouble(bits ^ BitsOfNaN);
}
