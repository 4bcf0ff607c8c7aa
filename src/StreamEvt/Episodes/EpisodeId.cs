using System.Globalization;

namespace StreamEvt.Episodes;

/// <summary>Names an episode alike in every run: FNV-1a over the key, the tail and the place of the opening reading.</summary>
internal static class EpisodeId
{
    private const ulong Basis = 0xCBF29CE484222325;
    private const ulong Prime = 0x100000001B3;

    /// <summary><paramref name="repeat"/> tells apart the episodes that open at one time.</summary>
    public static long Of(string key, Tail tail, Place opening, long repeat)
    {
        var hash = Basis;
        foreach (var letter in key)
        {
            hash = (hash ^ letter) * Prime;
        }

        hash = Mix(hash, (long)tail);
        hash = Mix(hash, opening.Ticks);
        return (long)Mix(hash, opening.Ticks == Clock.None ? opening.Index : repeat);
    }

    public static string ToText(long id) => id.ToString("x16", CultureInfo.InvariantCulture);

    private static ulong Mix(ulong hash, long number)
    {
        for (var shift = 0; shift < 64; shift += 8)
        {
            hash = (hash ^ (byte)(number >> shift)) * Prime;
        }

        return hash;
    }
}
