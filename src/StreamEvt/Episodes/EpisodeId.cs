namespace StreamEvt.Episodes;

/// <summary>Names an episode alike in every run: FNV-1a over the key, the tail and the place of the opening reading.</summary>
internal static class EpisodeId
{
    private const ulong Basis = 0xCBF29CE484222325;
    private const ulong Prime = 0x100000001B3;

    public static long Of(TailContext tail)
    {
        var series = tail.Series;
        var hash = Basis;
        foreach (var letter in series.Key)
        {
            hash = (hash ^ letter) * Prime;
        }

        hash = Mix(hash, (long)tail.Tail);
        hash = Mix(hash, series.Ticks);
        return (long)Mix(hash, series.Ticks == Clock.None ? series.Index : series.Repeat);
    }

    private static ulong Mix(ulong hash, long number)
    {
        for (var shift = 0; shift < 64; shift += 8)
        {
            hash = (hash ^ (byte)(number >> shift)) * Prime;
        }

        return hash;
    }
}
