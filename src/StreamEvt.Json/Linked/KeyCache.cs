using System.Runtime.CompilerServices;

namespace StreamEvt.Json;

/// <summary>Gives the same string for the same key, so that reading a row allocates nothing.</summary>
internal sealed class KeyCache(string prefix = "", string suffix = "")
{
    public const int LongestKey = 1024;
    private const int MostKeys = 2_000_000;

    private readonly Dictionary<string, string> keys = new(StringComparer.Ordinal);

    public string? Known(ReadOnlySpan<char> text) =>
        keys.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var key) ? key : null;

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
