using System.Runtime.CompilerServices;

namespace StreamEvt.Windows;

/// <summary>
/// Values that wait in a window's spare room, to be learnt together. It takes them only for as long as nothing else
/// would happen: until the room is full, or a time lies outside the open slice. The default takes none.
/// </summary>
internal struct ValueQueue(double[] room, int first, int end, long earliest, ulong duration)
{
    private readonly int start = first;
    private int next = first;

    public readonly Span<double> Values => room.AsSpan(start, next - start);

    public readonly bool IsEmpty => next == start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(double value, long ticks)
    {
        var place = next;
        if (place >= end || (ulong)(ticks - earliest) >= duration)
        {
            return false;
        }

        room[place] = value;
        next = place + 1;
        return true;
    }
}
