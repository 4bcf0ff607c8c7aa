using System.Runtime.CompilerServices;

namespace StreamEvt;

/// <summary>Marks the methods that every reading passes through.</summary>
internal static class HotPath
{
    /// <summary>
    /// They are optimised on their first call. Left to the runtime's tiers, they spend much of a short replay
    /// unoptimised.
    /// </summary>
    public const MethodImplOptions Options = MethodImplOptions.AggressiveOptimization;
}
