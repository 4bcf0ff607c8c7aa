using System.Runtime.CompilerServices;

namespace StreamEvt.Keys;

/// <summary>The readings of one stretch of a batch, chained by key.</summary>
internal sealed class LaneChains(LaneKeys keys)
{
    public const int NoMore = -1;

    // For each key's number: the index of its first reading, and the key whose reading last came just before one of its own.
    private int[] first = [];
    private int[] preceding = [];

    // For each reading of the stretch, the index of its key's next.
    private int[] next = [];
    private int start;

    /// <summary>The numbers of the keys that have readings here.</summary>
    public List<int> Present { get; } = [];

    /// <summary>The indices of the readings whose keys have no number, from the last to the first.</summary>
    public List<int> Newcomers { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int First(int key) => first[key];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int index) => next[index - start];

    /// <summary>Keys mostly report in the same order time after time, so a key is guessed from its neighbour before it is looked up.</summary>
    [MethodImpl(HotPath.Options)]
    public void Chain(ReadOnlySpan<Reading> stretch, int firstIndex)
    {
        Reset(stretch.Length, firstIndex);
        var names = keys.Names;
        var later = LaneKeys.Unknown;
        for (var i = stretch.Length - 1; i >= 0; i--)
        {
            var name = stretch[i].Key;
            var key = later == LaneKeys.Unknown ? later : preceding[later];
            var isGuessed = (uint)key < (uint)names.Length && names[key] == name;
            if (!isGuessed)
            {
                key = LookUp(name, later);
            }

            later = key;
            if (key == LaneKeys.Unknown)
            {
                Newcomers.Add(firstIndex + i);
                continue;
            }

            if (first[key] == NoMore)
            {
                Present.Add(key);
            }

            next[i] = first[key];
            first[key] = firstIndex + i;
        }
    }

    [MethodImpl(HotPath.Options)]
    private int LookUp(string name, int later)
    {
        var key = keys.NumberOf(name);
        if (later != LaneKeys.Unknown)
        {
            preceding[later] = key;
        }

        return key;
    }

    private void Reset(int readings, int firstIndex)
    {
        foreach (var key in Present)
        {
            first[key] = NoMore;
        }

        Present.Clear();
        Newcomers.Clear();
        start = firstIndex;
        if (next.Length < readings)
        {
            next = new int[readings];
        }

        if (first.Length < keys.Names.Length)
        {
            first = new int[Math.Max(keys.Names.Length, 2 * first.Length)];
            Array.Fill(first, NoMore);
            Array.Resize(ref preceding, first.Length);
        }
    }
}
