using StreamEvt.Ordering;

namespace StreamEvt.Resuming;

/// <summary>
/// Skips what a source that starts over gives again, so that no reading is learnt twice: all up to the last time and
/// its repeats, or without times as many readings as had arrived.
/// </summary>
internal struct KnownInput : ISyncable
{
    private long repeatsLeft;
    private long arrivalsLeft;
    private bool skipping;

    public readonly bool IsSkipping => skipping;

    public void StartSkipping(in TimeOrder order)
    {
        skipping = true;
        repeatsLeft = order.AtNewest;
        arrivalsLeft = order.Arrivals;
    }

    public void Stop() => skipping = false;

    /// <summary>Counts a known reading off. The first one that is not known ends the skipping.</summary>
    public bool TrySkip(long ticks, long newest)
    {
        if (newest == Clock.None)
        {
            skipping = ticks == Clock.None && arrivalsLeft > 0;
            arrivalsLeft--;
        }
        else if (ticks == newest)
        {
            skipping = repeatsLeft > 0;
            repeatsLeft--;
        }
        else
        {
            skipping = ticks < newest;
        }

        return skipping;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref repeatsLeft);
        codec.Sync(ref arrivalsLeft);
        codec.Sync(ref skipping);
    }
}
