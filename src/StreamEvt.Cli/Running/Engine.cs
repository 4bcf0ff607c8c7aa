using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>Takes a batch of records. It returns when they are safely delivered.</summary>
internal delegate Task Deliver(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation);

/// <summary>A source of readings joined to monitors and to their saved state.</summary>
internal abstract class Engine : IDisposable
{
    /// <summary>Whether the run goes on from an earlier one, so that an output file is added to.</summary>
    public abstract bool Resumes { get; }

    public virtual string? Trouble => null;

    public virtual IEnumerable<EngineFigure> Figures => [];

    public abstract void Inspect(Action<MonitorSet> look);

    /// <summary>
    /// Runs to the end of the input, or until <paramref name="stop"/>. <paramref name="settle"/> is called before state
    /// is saved.
    /// </summary>
    public abstract Task RunAsync(Deliver deliver, Action settle, CancellationToken stop);

    public abstract void Dispose();
}
