using System.Runtime.CompilerServices;

namespace StreamEvt.Files;

/// <summary>A list of readings that can be handed on as a batch, with no copy.</summary>
internal sealed class ReadingBuffer
{
    private Reading[] readings = new Reading[256];

    public int Count { get; private set; }

    /// <summary>Valid until the next is added after <see cref="Clear"/>.</summary>
    public ReadOnlyMemory<Reading> All => readings.AsMemory(0, Count);

    public ref readonly Reading this[Index place] => ref readings[place.GetOffset(Count)];

    /// <summary>A reading that is built in its place is not copied, which would stall on the fields just written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Reading AddPlace()
    {
        if (Count == readings.Length)
        {
            Array.Resize(ref readings, 2 * Count);
        }

        Count++;
        return ref readings[Count - 1];
    }

    public void Clear() => Count = 0;
}
