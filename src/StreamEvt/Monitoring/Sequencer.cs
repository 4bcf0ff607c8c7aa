using System.Runtime.CompilerServices;

namespace StreamEvt;

/// <summary>What becomes of an arriving reading.</summary>
internal enum Arrival
{
    /// <summary>It is next.</summary>
    Next,

    /// <summary>It waits for earlier ones, and comes out of <see cref="Sequencer.TryRelease"/>.</summary>
    Waiting,

    /// <summary>A later reading has been learnt already.</summary>
    Late,

    /// <summary>It was part of the input before the state was saved.</summary>
    Known,
}

/// <summary>Puts one series' readings in time order, and knows how far the input has got, so that none is learnt twice.</summary>
internal sealed class Sequencer(TimeSpan lateness)
{
    private const int MostWaiting = 100_000;

    // One time far in the future would make all the rest late. This many sound times in a row overrule it.
    private const int ReadingsToOverrule = 3;
    private const double WildJump = 1000;

    private readonly long allowance = lateness.Ticks;
    private readonly List<Held> waiting = [];
    private long arrivals,
        newest,
        atNewest,
        beforeNewest,
        released,
        overruling;
    private long knownAtNewest,
        knownArrivals;
    private bool skipping,
        direct = lateness == TimeSpan.Zero;

    /// <summary>The latest time so far.</summary>
    public long Newest => newest;

    public long Arrivals => arrivals;

    /// <summary>The common case, kept small: a reading that is later than all before it, or has no time, and nothing waits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPass(long ticks)
    {
        if (!direct || (ticks <= newest && (ticks | newest) != Clock.None))
        {
            return false;
        }

        arrivals++;
        (beforeNewest, newest, atNewest, released, overruling) = (newest, ticks, 1, ticks, 0);
        return true;
    }

    public Arrival Accept(in Reading reading, double interval)
    {
        var ticks = reading.Ticks;
        if (skipping && IsKnown(ticks))
        {
            return Arrival.Known;
        }

        (skipping, direct) = (false, allowance == 0 && waiting.Count == 0);
        arrivals++;
        if (ticks == Clock.None)
        {
            return Arrival.Next;
        }

        if (ticks < released)
        {
            overruling = ticks > beforeNewest && newest - ticks > WildJump * interval ? overruling + 1 : 0;
            if (overruling < ReadingsToOverrule)
            {
                return Arrival.Late;
            }

            newest = released = beforeNewest;
        }

        if (ticks > newest)
        {
            (beforeNewest, newest, atNewest, overruling) = (newest, ticks, 0, 0);
        }

        if (ticks == newest)
        {
            atNewest++;
        }

        if (direct)
        {
            released = ticks;
            return Arrival.Next;
        }

        var place = waiting.Count;
        while (place > 0 && waiting[place - 1].Ticks > ticks)
        {
            place--;
        }

        waiting.Insert(place, new(reading));
        return Arrival.Waiting;
    }

    /// <summary>Gives the next reading that has waited long enough, or with <paramref name="all"/> any that waits.</summary>
    public bool TryRelease(bool all, out Reading reading)
    {
        var due = waiting.Count > 0 && (all || newest - waiting[0].Ticks >= allowance || waiting.Count > MostWaiting);
        reading = due ? waiting[0].ToReading() : default;
        if (!due)
        {
            return false;
        }

        released = reading.Ticks;
        waiting.RemoveAt(0);
        return true;
    }

    /// <summary>Skips the input up to where it had got: the last time and its repeats, or without times as many readings.</summary>
    public void SkipKnown() => (skipping, direct, knownAtNewest, knownArrivals) = (true, false, atNewest, arrivals);

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref arrivals);
        codec.Sync(ref newest);
        codec.Sync(ref atNewest);
        codec.Sync(ref beforeNewest);
        codec.Sync(ref released);
        codec.Sync(ref overruling);
        codec.Sync(ref knownAtNewest);
        codec.Sync(ref knownArrivals);
        codec.Sync(ref skipping);
        codec.Sync(waiting);
        direct = allowance == 0 && waiting.Count == 0 && !skipping;
    }

    private bool IsKnown(long ticks) =>
        newest == Clock.None
            ? ticks == Clock.None && knownArrivals-- > 0
            : ticks < newest || (ticks == newest && knownAtNewest-- > 0);

    private struct Held(in Reading reading) : ISyncable
    {
        public long Ticks = reading.Ticks;
        private double value = reading.Value;
        private int line = reading.Line;
        private bool censored = reading.IsCensored,
            rejected = reading.IsRejected;

        public readonly Reading ToReading() =>
            new(value)
            {
                Ticks = Ticks,
                Line = line,
                IsCensored = censored,
                IsRejected = rejected,
            };

        public void Sync(StateCodec codec)
        {
            codec.Sync(ref Ticks);
            codec.Sync(ref value);
            codec.Sync(ref line);
            codec.Sync(ref censored);
            codec.Sync(ref rejected);
        }
    }
}
