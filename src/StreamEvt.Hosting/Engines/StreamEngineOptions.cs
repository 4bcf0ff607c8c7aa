namespace StreamEvt.Hosting;

/// <summary>The state and the pace of a <see cref="StreamEngine"/>.</summary>
public sealed record StreamEngineOptions
{
    /// <summary>The folder that the state is restored from and saved to, for one process at a time; null for none.</summary>
    public string? State { get; init; }

    /// <summary>How often the state is saved; by default every 10 seconds.</summary>
    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How many threads share the keys, from 1, the default, to 64.</summary>
    public int Threads { get; init; } = 1;
}
