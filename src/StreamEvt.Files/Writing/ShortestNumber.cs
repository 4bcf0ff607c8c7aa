using System.Globalization;
using System.Runtime.CompilerServices;

namespace StreamEvt.Files;

/// <summary>
/// Writes the fewest digits that read back as the same number, as the framework does and several times sooner. Of the
/// decimals a little closer together than doubles are, it takes the nearest, or one that ends in zero if that is near
/// enough. For everyday sizes the powers of ten that this needs are exact in 64 bits.
/// </summary>
internal static class ShortestNumber
{
    private const int FractionBits = 52;
    private const int ExponentBias = 1075;
    private const double Log10Of2 = 0.3010299956639812;

    // Beyond these the framework writes an exponent.
    private const double Least = 1e-4;
    private const double Most = 1e15;
    private const int MostDecimals = 20;

    private static readonly ulong[] PowersOfFive =
    [
        .. Enumerable.Range(0, MostDecimals + 1).Select(power => (ulong)Math.Pow(5, power)),
    ];

    /// <summary>Returns the length. There must be room for 24 bytes.</summary>
    [MethodImpl(HotPath.Options)]
    public static int Write(double number, Span<byte> text)
    {
        var size = Math.Abs(number);
        if (size is not (>= Least and < Most) || !TryFindDigits(size, out var digits, out var decimals))
        {
            number.TryFormat(text, out var written, provider: CultureInfo.InvariantCulture);
            return written;
        }

        text[0] = (byte)'-';
        var start = number < 0 ? 1 : 0;
        return start + WriteWithPoint(digits, decimals, text[start..]);
    }

    /// <summary>False for a tie, and for a power of two, whose neighbours are not equally far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryFindDigits(double size, out ulong digits, out int decimals)
    {
        var bits = BitConverter.DoubleToUInt64Bits(size);
        var fraction = bits & ((1UL << FractionBits) - 1);
        var halvings = ExponentBias - (int)(bits >> FractionBits);
        decimals = (int)(halvings * Log10Of2) + 1;

        // Lengths are counted in a unit that makes whole numbers of the spacing of doubles, and of that of decimals.
        var spacing = PowersOfFive[decimals];
        var shift = halvings - decimals;
        var step = 1UL << shift;
        var scaled = Math.BigMul(fraction | (1UL << FractionBits), spacing);
        var below = (ulong)(scaled >> shift);
        var rest = (ulong)scaled & (step - 1);

        var lastDigit = below % 10;
        var pastTen = lastDigit * step + rest;
        var isTenBelowNear = 2 * pastTen < spacing;
        var isTenAboveNear = 2 * (10 * step - pastTen) < spacing;
        digits =
            isTenBelowNear ? below - lastDigit
            : isTenAboveNear ? below - lastDigit + 10
            : below + (2 * rest > step ? 1UL : 0);
        return fraction != 0 && 2 * rest != step;
    }

    /// <summary>The digits are written one place late, and those before the point are then moved up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteWithPoint(ulong digits, int decimals, Span<byte> text)
    {
        DropZeros(ref digits, ref decimals, 8, 100_000_000);
        DropZeros(ref digits, ref decimals, 8, 100_000_000);
        DropZeros(ref digits, ref decimals, 4, 10_000);
        DropZeros(ref digits, ref decimals, 2, 100);
        DropZeros(ref digits, ref decimals, 1, 10);
        digits.TryFormat(text[1..], out var length, provider: CultureInfo.InvariantCulture);
        var whole = length - decimals;
        if (whole <= 0)
        {
            text.Slice(1, length).CopyTo(text[(2 - whole)..]);
            "0.000"u8[..(2 - whole)].CopyTo(text);
            return 2 + decimals;
        }

        for (var i = 0; i < whole; i++)
        {
            text[i] = text[i + 1];
        }

        text[whole] = (byte)'.';
        return decimals == 0 ? whole : length + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void DropZeros(ref ulong digits, ref int decimals, int count, ulong power)
    {
        if (decimals >= count && digits % power == 0)
        {
            digits /= power;
            decimals -= count;
        }
    }
}
