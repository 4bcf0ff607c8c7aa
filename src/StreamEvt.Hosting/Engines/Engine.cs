namespace StreamEvt.Hosting;

/// <summary>Takes a batch of records. It returns when every sink has them in its backlog.</summary>
internal delegate Task Deliver(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation);

/// <summary>A source of readings joined to monitors and to their saved state, for a <see cref="MonitorRunner"/>.</summary>
public abstract class Engine : IDisposable
{
    /// <summary>Whether the run goes on from an earlier one, so that an output file is added to.</summary>
    public abstract bool Resumes { get; }

    internal abstract bool KeepsState { get; }

    /// <summary>Whether the monitors go on while <c>settle</c> waits, so that it may wait for a blocked sink.</summary>
    internal abstract bool SettlesAside { get; }

    internal virtual string? Trouble => null;

    /// <summary>Lets any thread look at each set of monitors in turn. The engine waits meanwhile, so be brief.</summary>
    public abstract void Inspect(Action<MonitorSet> look);

    /// <summary>After a run that had no failure: logs what became of the readings that were not learnt.</summary>
    /// <exception cref="RunException">Too many were dropped, or a defect stopped a series.</exception>
    public virtual void Conclude() { }

    /// <summary>Lets go of the state.</summary>
    public virtual void Dispose() => GC.SuppressFinalize(this);

    internal abstract void AddMetrics(Meter meter);

    /// <summary>
    /// Runs to the end of the input, or until <paramref name="stop"/>. <paramref name="settle"/> is called before state
    /// is saved, on any thread, and returns when the records that were delivered are safe.
    /// </summary>
    internal abstract Task RunAsync(Deliver deliver, Action settle, CancellationToken stop);
}
