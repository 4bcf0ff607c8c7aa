using System.Runtime.CompilerServices;

namespace StreamEvt.Markets;

/// <summary>A gap that recurs each day or each week: a night, a lunch break or a weekend. Times are the market's own.</summary>
internal struct Closure : ISyncable
{
    private const int MostTrust = 6;
    private const int Trusted = 2;

    private long start;
    private long length;
    private long trust;
    private bool wasOtherLength;

    public readonly long Length => length;

    /// <summary>It gains one when the gap comes, and loses one when it does not.</summary>
    public readonly long Trust => trust;

    public readonly bool IsTrusted => trust >= Trusted;

    /// <summary>When the last reading before it comes, from the start of its day or week.</summary>
    public readonly long Start => start;

    /// <summary>The same for the first reading after it.</summary>
    public readonly long End => start + length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool StartsAt(long phase, long tolerance) => trust > 0 && Math.Abs(phase - start) <= tolerance;

    /// <summary>Learns that it came. One other length, as over a holiday, does not change the one that is expected.</summary>
    public void Confirm(long step, long tolerance)
    {
        var isOtherLength = Math.Abs(step - length) > tolerance;
        var hasChanged = isOtherLength && (wasOtherLength || !IsTrusted);
        length = hasChanged ? step : length;
        wasOtherLength = isOtherLength && !hasChanged;
        trust = Math.Min(trust + 1, MostTrust);
    }

    /// <summary>Learns that readings went on past its start.</summary>
    public void Miss() => trust--;

    /// <summary>Another gap weakens it, and takes its place once it has no trust left.</summary>
    public void Challenge(long phase, long step)
    {
        if (trust > 1)
        {
            trust--;
            return;
        }

        start = phase;
        length = step;
        trust = 1;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref start);
        codec.Sync(ref length);
        codec.Sync(ref trust);
        codec.Sync(ref wasOtherLength);
    }
}
