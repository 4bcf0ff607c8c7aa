namespace StreamEvt.Ordering;

/// <summary>Holds readings back for the lateness allowance, and lets them out in time order.</summary>
internal readonly struct WaitingRoom(TimeSpan lateness) : ISyncable
{
    private const int MostWaiting = 100_000;

    private readonly long allowance = lateness.Ticks;
    private readonly List<HeldReading> waiting = [];

    /// <summary>Even with no allowance, readings that were restored must leave before newer ones.</summary>
    public bool IsInUse => allowance > 0 || waiting.Count > 0;

    public int Count => waiting.Count;

    public bool IsEmpty => waiting.Count == 0;

    public void Add(in Reading reading)
    {
        var place = waiting.Count;
        while (place > 0 && waiting[place - 1].Ticks > reading.Ticks)
        {
            place--;
        }

        waiting.Insert(place, new(reading));
    }

    /// <summary>Whether the earliest reading has waited long enough, or must make room.</summary>
    public bool HasDue(long newest) =>
        !IsEmpty && (newest - waiting[0].Ticks >= allowance || waiting.Count > MostWaiting);

    public Reading TakeEarliest()
    {
        var earliest = waiting[0].ToReading();
        waiting.RemoveAt(0);
        return earliest;
    }

    public void Sync(StateCodec codec) => codec.Sync(waiting);
}
