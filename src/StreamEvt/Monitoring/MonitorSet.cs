using System.Runtime.CompilerServices;

namespace StreamEvt;

/// <summary>Watches many series, one monitor a key. An instance is for one thread at a time.</summary>
public sealed class MonitorSet
{
    private readonly Func<string, MonitorOptions> optionsFor;
    private readonly Dictionary<string, SeriesMonitor> monitors = new(StringComparer.Ordinal);
    private string? lastKey;
    private SeriesMonitor? last;
    private long refused;

    /// <summary>Uses the same options for every key.</summary>
    public MonitorSet(MonitorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        optionsFor = _ => options;
    }

    /// <summary>Asks <paramref name="optionsFor"/> for each new key's options.</summary>
    public MonitorSet(Func<string, MonitorOptions> optionsFor)
    {
        ArgumentNullException.ThrowIfNull(optionsFor);
        this.optionsFor = optionsFor;
    }

    /// <summary>The most keys that are watched, a million by default. Readings of further keys are refused with a notice.</summary>
    public int MaxKeys
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentException("The cap on keys is at least 1.");
    } = 1_000_000;

    /// <summary>The monitors, in no particular order.</summary>
    public IReadOnlyCollection<SeriesMonitor> Monitors => monitors.Values;

    /// <summary>The monitor of a key, or null.</summary>
    public SeriesMonitor? Find(string key) => monitors.GetValueOrDefault(key);

    /// <summary>Passes a reading to its key's monitor, and the records that it gives to <paramref name="emit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(in Reading reading, Action<MonitorRecord> emit) =>
        (ReferenceEquals(reading.Key, lastKey) ? last : Admit(reading, emit))?.Observe(reading, emit);

    /// <summary>Observes each reading in turn.</summary>
    public void Observe(ReadOnlySpan<Reading> readings, Action<MonitorRecord> emit)
    {
        foreach (ref readonly var reading in readings) Observe(reading, emit);
    }

    /// <summary>Ends the input of every series, in the order of their keys: episodes close, and then the summaries follow.</summary>
    public void Complete(Action<MonitorRecord> emit)
    {
        ArgumentNullException.ThrowIfNull(emit);
        foreach (var monitor in InOrder()) monitor.Finish(CloseReason.EndOfInput, emit);
        foreach (var summary in GetSummaries()) emit(summary);
    }

    /// <summary>The counts so far, in the order of their keys.</summary>
    public IEnumerable<Summary> GetSummaries() => InOrder().Select(monitor => monitor.GetSummary());

    /// <summary>Finds or starts the monitor of a reading's key; null if the cap refuses it.</summary>
    internal SeriesMonitor? Admit(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!monitors.TryGetValue(reading.Key, out var monitor))
        {
            if (monitors.Count >= MaxKeys)
            {
                var message = $"The cap of {MaxKeys} keys is reached, so this key is not watched ({refused + 1} readings refused so far).";
                if (Notice.IsDue(++refused)) emit(new Notice { Key = reading.Key, Time = reading.Time, Kind = NoticeKind.TooManyKeys, Message = message });
                return null;
            }

            monitors[reading.Key] = monitor = new(optionsFor(reading.Key), reading.Key);
        }

        (lastKey, last) = (reading.Key, monitor);
        return monitor;
    }

    private IEnumerable<SeriesMonitor> InOrder() => monitors.Values.OrderBy(monitor => monitor.Key, StringComparer.Ordinal);
}
