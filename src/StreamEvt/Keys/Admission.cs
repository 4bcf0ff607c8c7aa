namespace StreamEvt.Keys;

/// <summary>Starts the monitors of new keys, up to a cap.</summary>
internal sealed class Admission(KeyTable table) : ISyncable
{
    private long refused;

    public int MaxKeys { get; set; } = 1_000_000;

    public Func<string, byte[]?>? Seed { get; set; }

    public long Refused => refused;

    /// <summary>The new monitor of a reading's key; null if the cap refuses it.</summary>
    public SeriesMonitor? Admit(in Reading reading, Action<MonitorRecord> emit)
    {
        if (table.Monitors.Count >= MaxKeys)
        {
            Refuse(reading, emit);
            return null;
        }

        var monitor = table.Start(reading.Key, Seed?.Invoke(reading.Key));
        monitor.IsChanged = true;
        table.Add(monitor);
        if (Seed is not null)
        {
            monitor.SkipKnownInput();
        }

        return monitor;
    }

    public void Sync(StateCodec codec) => codec.Sync(ref refused);

    private void Refuse(in Reading reading, Action<MonitorRecord> emit)
    {
        refused++;
        if (!Repeats.IsWorthANotice(refused))
        {
            return;
        }

        var message =
            $"The cap of {MaxKeys} keys is reached, so this key is not watched ({refused} readings refused so far).";
        emit(
            new Notice
            {
                Key = reading.Key,
                Time = reading.Time,
                Kind = NoticeKind.TooManyKeys,
                Message = message,
            }
        );
    }
}
