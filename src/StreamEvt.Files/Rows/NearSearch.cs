using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Files.Rows;

/// <summary>
/// Finds a character that is most likely near. Cells are so short that a call to the general search costs more than the
/// search.
/// </summary>
internal static class NearSearch
{
    /// <summary>How many characters are compared at once.</summary>
    public const int Width = 32;

    private const int NearBlocks = 4;

    /// <summary>As <c>IndexOfAny</c> on the text from <paramref name="start"/> to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOfAny(char[] text, int start, int end, char one, char other)
    {
        var from = start;
        for (var block = 0; block < NearBlocks && CanFind(text, from, one) && char.IsAscii(other); block++)
        {
            var found = Find(text, from, one, other);
            if (found != 0 || end - from <= Width)
            {
                var first = from + BitOperations.TrailingZeroCount(found);
                return first < end ? first - start : -1;
            }

            from += Width;
        }

        return text.AsSpan(start, end - start).IndexOfAny(one, other);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool CanFind(char[] text, int start, char letter) =>
        Vector256.IsHardwareAccelerated && start <= text.Length - Width && char.IsAscii(letter);

    /// <summary>A bit for each of the next <see cref="Width"/> characters, set where it is one of the two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Find(char[] text, int start, char one, char other)
    {
        var near = Narrow(text.AsSpan(start, Width));
        var isOne = Vector256.Equals(near, Vector256.Create((byte)one));
        var isOther = Vector256.Equals(near, Vector256.Create((byte)other));
        return (isOne | isOther).ExtractMostSignificantBits();
    }

    /// <summary>The first <see cref="Width"/> characters as bytes. Those beyond a byte's range are 255.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> Narrow(ReadOnlySpan<char> text)
    {
        var wide = MemoryMarshal.Cast<char, ushort>(text);
        return Vector256.NarrowWithSaturation(Vector256.Create(wide), Vector256.Create(wide[(Width / 2)..]));
    }
}
