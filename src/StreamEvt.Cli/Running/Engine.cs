using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>Takes a batch of records. It returns when every sink has them in its backlog.</summary>
internal delegate Task Deliver(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation);

/// <summary>A source of readings joined to monitors and to their saved state.</summary>
internal abstract class Engine : IDisposable
{
    /// <summary>Whether the run goes on from an earlier one, so that an output file is added to.</summary>
    public abstract bool Resumes { get; }

    /// <summary>Whether the monitors go on while <c>settle</c> waits, so that it may wait for a blocked sink.</summary>
    public virtual bool SettlesAside => false;

    public virtual string? Trouble => null;

    public virtual IEnumerable<EngineFigure> Figures => [];

    public abstract void Inspect(Action<MonitorSet> look);

    /// <summary>
    /// Runs to the end of the input, or until <paramref name="stop"/>. <paramref name="settle"/> is called before state
    /// is saved, on any thread, and returns when the records that were delivered are safe.
    /// </summary>
    public abstract Task RunAsync(Deliver deliver, Action settle, CancellationToken stop);

    /// <summary>After a run that reached its end, and its last record: says what became of its readings.</summary>
    /// <exception cref="RunException">Too many were dropped.</exception>
    public virtual void Conclude() { }

    public abstract void Dispose();
}
