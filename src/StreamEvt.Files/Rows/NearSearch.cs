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
    /// <summary>As <c>IndexOfAny</c> on the text from <paramref name="start"/> to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOfAny(char[] text, int start, int end, char one, char other)
    {
        const int Width = 32;
        if (Vector256.IsHardwareAccelerated && start <= text.Length - Width)
        {
            var near = MemoryMarshal.Cast<char, ushort>(text.AsSpan(start, Width));
            var lowHalf = Matches(Vector256.Create(near), one, other);
            var highHalf = Matches(Vector256.Create(near[(Width / 2)..]), one, other);
            var first = BitOperations.TrailingZeroCount(lowHalf | (highHalf << (Width / 2)));
            if (first < Width || end - start <= Width)
            {
                return first < end - start ? first : -1;
            }
        }

        return text.AsSpan(start, end - start).IndexOfAny(one, other);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Matches(Vector256<ushort> text, ushort one, ushort other)
    {
        var equal = Vector256.Equals(text, Vector256.Create(one)) | Vector256.Equals(text, Vector256.Create(other));
        return equal.ExtractMostSignificantBits();
    }
}
