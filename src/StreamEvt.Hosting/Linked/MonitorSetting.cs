namespace StreamEvt;

/// <summary>One setting of the monitor, as text. Its name is both the flag and the config file's field.</summary>
internal sealed record MonitorSetting(
    string Name,
    string Form,
    string Description,
    Func<MonitorOptions, string, MonitorOptions> Apply
);
