namespace StreamEvt;

/// <summary>A stage of your own, for <see cref="MonitorOptions"/>.</summary>
/// <typeparam name="T">The kind of stage.</typeparam>
/// <param name="Name">
/// It is stored in snapshots, and a snapshot opens only under the same name. So let it hold the settings that shape
/// what is learnt, and change it when the stage's saved fields change.
/// </param>
/// <param name="Create">Makes a new instance that has learnt nothing, for a monitor with the given options. Any thread may call it.</param>
public sealed record Stage<T>(string Name, Func<MonitorOptions, T> Create);
