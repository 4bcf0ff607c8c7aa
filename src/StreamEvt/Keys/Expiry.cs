namespace StreamEvt.Keys;

/// <summary>Summarises and forgets the keys that have been idle for too long.</summary>
internal sealed class Expiry(KeyTable table) : ISyncable
{
    private StreamClock clock;

    /// <summary>Zero is for ever.</summary>
    public long IdleTicks { get; set; }

    public void Advance(long ticks, Action<MonitorRecord> emit)
    {
        if (clock.Advance(ticks, IdleTicks) is { } before)
        {
            Expire(before, emit);
        }
    }

    public void Sync(StateCodec codec) => clock.Sync(codec);

    private void Expire(long before, Action<MonitorRecord> emit)
    {
        var idle = table.Monitors.Where(monitor => monitor.Newest != Clock.None && monitor.Newest < before);
        foreach (var monitor in KeyTable.Sort(idle))
        {
            monitor.Finish(CloseReason.Expired, emit);
            table.Forget(monitor.Key);
            monitor.Context.Site?.Finish(CloseReason.Expired, emit);
            emit(monitor.GetSummary());
        }
    }
}
