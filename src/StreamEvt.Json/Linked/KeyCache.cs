using System.Runtime.CompilerServices;

namespace StreamEvt.Json;

/// <summary>Gives the same string for the same key, so that reading a row allocates nothing.</summary>
internal sealed class KeyCache(string prefix = "", string suffix = "")
{
    public const int LongestKey = 1024;
    private const int MostKeys = 2_000_000;

    private readonly Dictionary<string, string> keys = new(StringComparer.Ordinal);

    // Rows of one key often come in runs, and then need no lookup.
    private string? lastName;
    private string? lastKey;

    [MethodImpl(HotPath.Options)]
    public string? Known(ReadOnlySpan<char> text)
    {
        if (!text.SequenceEqual(lastName) || lastKey is null)
        {
            keys.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out lastName, out lastKey);
        }

        return lastKey;
    }

    [MethodImpl(HotPath.Options)]
    public string Get(ReadOnlySpan<char> text)
    {
        if (Known(text) is { } key)
        {
            return key;
        }

        if (keys.Count == MostKeys)
        {
            keys.Clear();
        }

        var name = text.ToString();
        var added = prefix + name + suffix;
        keys[name] = added;
        return added;
    }
}
