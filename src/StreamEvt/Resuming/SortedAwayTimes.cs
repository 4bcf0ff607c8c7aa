using StreamEvt.Ordering;

namespace StreamEvt.Resuming;

/// <summary>
/// Skips known readings that come after new ones. A file that is sorted ends on its wild times, however it has grown.
/// They are known by the very time at which they began, and are never more than the source has yet to give again.
/// </summary>
internal struct SortedAwayTimes : ISyncable
{
    // Within this many usual steps, a reading is rather the series itself, which has caught up with a wild time.
    private const double StepsThatFollowOn = 1.5;

    private long notGivenAgain;

    // The wild times that are now going by.
    private TimeRange passing;

    public readonly bool MayCome => notGivenAgain > 0;

    public void Expect(long arrivals)
    {
        notGivenAgain = arrivals;
        passing = default;
    }

    public void CountOff() => notGivenAgain--;

    /// <param name="ticks">The reading's time.</param>
    /// <param name="order">How far the series has got.</param>
    /// <param name="interval">Its usual step.</param>
    /// <param name="wild">The times that have proved wild.</param>
    /// <param name="awaited">The last known time, while it has yet to come again.</param>
    public bool Has(long ticks, in TimeOrder order, double interval, WildSpans wild, long awaited)
    {
        if (ticks == Clock.None || !MayCome)
        {
            return false;
        }

        if (passing.From <= ticks && ticks <= passing.To)
        {
            return true;
        }

        var followsOn = ticks > order.Newest && ticks - order.Newest <= StepsThatFollowOn * interval;
        var isNotYetTakenBack = ticks <= awaited && order.EndsAJump(ticks);
        var end = isNotYetTakenBack ? awaited : wild.EndOfSpanFrom(ticks);
        passing = followsOn || end == Clock.None ? default : new(ticks, end);
        return passing != default;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref notGivenAgain);
        passing.Sync(codec);
    }
}
