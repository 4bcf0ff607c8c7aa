using StreamEvt.Ordering;

namespace StreamEvt.Resuming;

/// <summary>
/// Skips what a source with times gives again when it starts over, so that no reading is learnt twice: all up to the
/// last time and its repeats, and the wild times among them.
/// </summary>
internal struct KnownTimes()
{
    private readonly WildSpans wild = new();
    private SortedAwayTimes sortedAway;
    private long repeatsLeft;
    private long arrivalsLeft;
    private long until;
    private long latestJumpEnd;
    private bool skipping;

    public readonly bool IsSkipping => skipping || sortedAway.MayCome;

    /// <summary>Whether the source has yet to go on to new readings.</summary>
    public readonly bool IsCatchingUp => skipping;

    public readonly WildSpans Wild => wild;

    /// <summary>Until it has come again, the source is still among what is known.</summary>
    private readonly bool AwaitsLastReading => repeatsLeft > 0;

    public void StartSkipping(in TimeOrder order)
    {
        skipping = true;
        until = order.Newest;
        repeatsLeft = order.AtNewest;
        arrivalsLeft = order.Arrivals;
        latestJumpEnd = Clock.None;
        sortedAway.Expect(order.Arrivals);
    }

    public void Stop()
    {
        skipping = false;
        sortedAway = default;
    }

    /// <summary>Counts a known reading off.</summary>
    public bool TrySkip(long ticks, in TimeOrder order, double interval)
    {
        var awaited = AwaitsLastReading ? until : Clock.None;
        var isKnown =
            (skipping && TrySkipInPlace(ticks, order, interval))
            || sortedAway.Has(ticks, order, interval, wild, awaited);
        if (isKnown)
        {
            sortedAway.CountOff();
        }
        else if (!skipping && ticks >= until && ticks > wild.Last)
        {
            Stop();
        }

        return isKnown;
    }

    /// <summary>Version 1 skipped readings without times here too, by their count.</summary>
    public void Sync(StateCodec codec, in TimeOrder order, KnownPassages passages)
    {
        codec.Sync(ref repeatsLeft);
        codec.Sync(ref arrivalsLeft);
        codec.Sync(ref skipping);
        if (codec.Version > 1)
        {
            codec.Sync(ref until);
            codec.Sync(ref latestJumpEnd);
            wild.Sync(codec);
            sortedAway.Sync(codec);
            passages.Sync(codec);
            return;
        }

        until = order.Newest;
        if (until == Clock.None)
        {
            passages.Migrate(order.Arrivals, leftToSkip: skipping ? arrivalsLeft : 0);
            skipping = false;
        }
    }

    /// <summary>
    /// The first reading that is not known ends the skipping, unless its time may be wild, with
    /// more known readings behind it.
    /// </summary>
    private bool TrySkipInPlace(long ticks, in TimeOrder order, double interval)
    {
        var hasMoreToCome = arrivalsLeft > 0;
        var isAmongKnown = hasMoreToCome && AwaitsLastReading;
        var followsOn = ticks > until && !AwaitsLastReading && !order.IsJump(until, ticks, interval);
        arrivalsLeft--;
        latestJumpEnd = order.EndsAJump(ticks) ? Math.Max(latestJumpEnd, ticks) : latestJumpEnd;
        if (ticks == until)
        {
            skipping = AwaitsLastReading;
            repeatsLeft--;
        }
        else if (hasMoreToCome && !followsOn && wild.Covers(ticks))
        {
            return true;
        }
        else if (ticks > until)
        {
            skipping = isAmongKnown && order.IsJump(until, ticks, interval);
            return false;
        }
        else if (order.IsPassedOver(ticks, interval))
        {
            // What a jump passed over was never seen, unless it came after that jump and before the last known reading.
            skipping = isAmongKnown && latestJumpEnd > ticks;
        }

        return skipping;
    }
}
