using StreamEvt.Ordering;

namespace StreamEvt.Resuming;

/// <summary>
/// Skips what a source that starts over gives again, so that no reading is learnt twice: all up to the last time and
/// its repeats, or without times as many readings as had arrived.
/// </summary>
internal struct KnownInput
{
    private long repeatsLeft;
    private long arrivalsLeft;
    private long until;
    private bool skipping;

    /// <summary>The last time that is known.</summary>
    public readonly long Until => until;

    public readonly bool IsSkipping => skipping;

    public void StartSkipping(in TimeOrder order)
    {
        skipping = true;
        until = order.Newest;
        repeatsLeft = order.AtNewest;
        arrivalsLeft = order.Arrivals;
    }

    public void Stop() => skipping = false;

    /// <summary>
    /// Counts a known reading off. The first one that is not known ends the skipping, unless its time may be wild, with
    /// more known readings behind it.
    /// </summary>
    public bool TrySkip(long ticks, bool isFarAhead)
    {
        var hasMoreToCome = arrivalsLeft > 0;
        arrivalsLeft--;
        if (until == Clock.None)
        {
            skipping = ticks == Clock.None && hasMoreToCome;
        }
        else if (ticks == until)
        {
            skipping = repeatsLeft > 0;
            repeatsLeft--;
        }
        else if (ticks > until)
        {
            skipping = isFarAhead && hasMoreToCome && repeatsLeft > 0;
            return false;
        }

        return skipping;
    }

    public void Sync(StateCodec codec, in TimeOrder order)
    {
        codec.Sync(ref repeatsLeft);
        codec.Sync(ref arrivalsLeft);
        codec.Sync(ref skipping);
        if (codec.Version > 1)
        {
            codec.Sync(ref until);
        }
        else
        {
            until = order.Newest;
        }
    }
}
