namespace StreamEvt.Ordering;

/// <summary>
/// Readings whose times are far from the rest, kept until the next ones show which side is wild. A few in a row that
/// agree with each other are believed.
/// </summary>
internal struct Doubts() : ISyncable
{
    private const int ReadingsToBelieve = 4;
    private const int ReadingsToBelieveTheOutlandish = 100;

    private readonly List<HeldReading> held = [];
    private bool ahead;

    public readonly int Count => held.Count;

    /// <summary>Whether they lie ahead of the rest. Otherwise they lie in a stretch that a jump passed over.</summary>
    public readonly bool AreAhead => ahead;

    public readonly bool AreBelieved(bool isOutlandish) =>
        held.Count >= (isOutlandish ? ReadingsToBelieveTheOutlandish : ReadingsToBelieve);

    public readonly bool Has(long ticks) => held.Exists(reading => reading.Ticks == ticks);

    public void Add(in Reading reading, bool isAhead)
    {
        held.Add(new(reading));
        ahead = isAhead;
    }

    public readonly Reading[] TakeAll()
    {
        Reading[] readings = [.. held.Select(reading => reading.ToReading())];
        held.Clear();
        return readings;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(held);
        codec.Sync(ref ahead);
    }
}
