namespace StreamEvt.Cli;

/// <summary>The flags that set up monitors.</summary>
internal static class MonitorFlags
{
    public static void Add(Subcommand command, params string[] except)
    {
        foreach (var setting in MonitorSettings.All.Where(setting => !except.Contains(setting.Name))) command.AddFlag(setting.Name, setting.Form, setting.Description);
    }

    public static MonitorOptions Read(Flags flags) => Flags.Checked(() => MonitorSettings.Build(
        MonitorSettings.All.Where(setting => flags.Has(setting.Name)).ToDictionary(setting => setting.Name, setting => flags.Text(setting.Name) ?? ""), "--"));
}
