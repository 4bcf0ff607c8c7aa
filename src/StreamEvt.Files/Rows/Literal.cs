using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Files.Rows;

/// <summary>A text that is looked for on every line. A short one is compared in one step, with no call.</summary>
internal readonly struct Literal(string text)
{
    private const int Width = 16;

    private readonly Vector256<ushort> letters = Lanes(text);
    private readonly Vector256<ushort> used = Lanes(new string(char.MaxValue, text.Length));

    public int Length => text.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Starts(ReadOnlySpan<char> other) =>
        text.Length <= Width && other.Length >= Width
            ? (Vector256.Create(MemoryMarshal.Cast<char, ushort>(other)) & used) == letters
            : other.StartsWith(text);

    private static Vector256<ushort> Lanes(string start) =>
        Vector256.Create(MemoryMarshal.Cast<char, ushort>(start.PadRight(Width, '\0').AsSpan()));
}
