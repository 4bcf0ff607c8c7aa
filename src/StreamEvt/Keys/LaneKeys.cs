using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Keys;

/// <summary>Numbers the keys that have had a monitor, so that lanes can keep arrays by key. Lanes only read it.</summary>
internal sealed class LaneKeys
{
    public const int Unknown = -1;

    private readonly Dictionary<string, int> numbers = new(StringComparer.Ordinal);
    private readonly List<string> names = [];

    public ReadOnlySpan<string> Names => CollectionsMarshal.AsSpan(names);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(string key) => numbers.TryGetValue(key, out var number) ? number : Unknown;

    public void Add(string key)
    {
        if (numbers.TryAdd(key, names.Count))
        {
            names.Add(key);
        }
    }

    public void Clear()
    {
        numbers.Clear();
        names.Clear();
    }
}
