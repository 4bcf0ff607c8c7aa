namespace StreamEvt.Cli.Reports;

/// <summary>A figure of the run as a whole, or of one partition.</summary>
internal readonly record struct EngineFigure(string Name, string Help, double Value, int? Partition = null);

/// <summary>What the server may see of a running engine. Every member is safe on any thread.</summary>
internal interface IEngineView
{
    /// <summary>Why the engine is paused, or null.</summary>
    string? Trouble { get; }

    /// <summary>A name that ends in <c>_total</c> is a counter.</summary>
    IEnumerable<EngineFigure> Figures { get; }

    /// <summary>Looks at each set of monitors in turn. The engine waits meanwhile, so the look must be brief.</summary>
    void Inspect(Action<MonitorSet> look);
}
