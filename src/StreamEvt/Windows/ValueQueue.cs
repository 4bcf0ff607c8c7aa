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

    /// <summary>Where further values may be written, before they are kept.</summary>
    public readonly Span<double> Room => room.AsSpan(next, end - next);

    public readonly bool IsEmpty => next == start;

    /// <summary>How many values it would take, at even steps after a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int RoomAfter(long ticks, long step)
    {
        var age = (ulong)(ticks - earliest);
        var steps = age < duration ? (duration - age - 1) / (ulong)step : 0;
        return (int)Math.Min(steps, (ulong)(end - next));
    }

    /// <summary>Keeps the first values of its <see cref="Room"/>.</summary>
    public void Keep(int count) => next += count;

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
