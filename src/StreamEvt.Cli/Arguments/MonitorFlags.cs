namespace StreamEvt.Cli;

/// <summary>The flags that set up monitors.</summary>
internal static class MonitorFlags
{
    public static void Add(Subcommand command, params string[] except)
    {
        foreach (var setting in MonitorSettings.All.Where(setting => !except.Contains(setting.Name))) command.AddFlag(setting.Name, setting.Form, setting.Description);
    }

    public static MonitorOptions Read(Flags flags, Preset usual = Preset.Sensor, params string[] except)
    {
        var settings = Given(flags, except);
        settings.TryAdd("preset", Names.Of(usual));
        return Flags.Checked(() => MonitorSettings.Build(settings, "--"));
    }

    private static Dictionary<string, string> Given(Flags flags, params string[] except) =>
        MonitorSettings.All.Select(setting => setting.Name).Except(except).Where(flags.Has).ToDictionary(name => name, name => flags.Text(name) ?? "");
}
