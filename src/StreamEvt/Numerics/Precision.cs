using System.Runtime.CompilerServices;

namespace StreamEvt.Numerics;

/// <summary>
/// How many binary digits of a value are remembered. Values are rounded as they are learnt, and never as they are
/// saved, so a restore changes nothing. The digits that are left as zeros take no room in a snapshot.
/// </summary>
internal struct Precision
{
    private const int MantissaBits = 52;

    // One bit for each digit that is dropped.
    private long dropped;

    /// <summary>Keeps so many digits after the leading one.</summary>
    public Precision(int digits) => dropped = (1L << Math.Max(0, MantissaBits - digits)) - 1;

    public static Precision Exact => default;

    /// <summary>Never gives less than the value, so a value that comes again does not pass a level made of itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double RoundUp(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        var carry = dropped & ~(bits >> 63);
        return BitConverter.Int64BitsToDouble((bits + carry) & ~dropped);
    }

    public void Sync(StateCodec codec) => codec.Sync(ref dropped);
}
