namespace StreamEvt;

/// <summary>Keeps a fault that repeats from flooding the log.</summary>
internal static class Repeats
{
    /// <summary>The first ten occurrences are worth a notice, and then each power of two.</summary>
    public static bool IsWorthANotice(long occurrence) => occurrence <= 10 || long.IsPow2(occurrence);
}
