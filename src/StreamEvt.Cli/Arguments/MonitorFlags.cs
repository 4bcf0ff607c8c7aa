namespace StreamEvt.Cli;

/// <summary>The monitor settings of a command: the general ones, and those of the config file's key patterns.</summary>
internal sealed class MonitorFlags
{
    private const int UsualMaxKeys = 1_000_000;

    private readonly List<KeyRule> rules;
    private readonly Flags flags;
    private readonly string? unit;

    public MonitorFlags(Flags flags, Preset usual = Preset.Sensor, params string[] except)
    {
        this.flags = flags;
        unit = flags.Text("unit");
        var names = MonitorSettings.All.Select(setting => setting.Name).Except(except).Where(flags.Has).ToList();

        // Either way of giving risks on the command line overrules both in the file.
        if (names.Exists(name => MonitorSettings.IsRisk(name) && flags.IsTyped(name)))
        {
            names.RemoveAll(name => MonitorSettings.IsRisk(name) && !flags.IsTyped(name));
        }

        var settings = names.ToDictionary(name => name, name => flags.Text(name) ?? "");
        settings.TryAdd("preset", Names.Of(flags.Has(PortfolioFlags.Name) ? Preset.Prices : usual));
        var covariates = CovariateFlags.Read(flags);
        General = Flags.Checked(() => MonitorSettings.Build(settings, "--") with { Covariates = covariates });
        rules = Flags.Checked(() => flags.Configuration?.Rules(settings, covariates) ?? []);
    }

    public MonitorOptions General { get; }

    private IEnumerable<MonitorOptions> AllOptions => rules.Select(rule => rule.Options).Append(General);

    public static void Add(Subcommand command, params string[] except)
    {
        foreach (var setting in MonitorSettings.All.Where(setting => !except.Contains(setting.Name)))
        {
            command.AddFlag(setting.Name, setting.Form, setting.Description);
        }

        command.AddFlag("unit", "ppm", "The unit of the values, for text and charts. Default: the file's.");
        if (!except.Contains(PortfolioFlags.Name))
        {
            PortfolioFlags.Add(command);
        }
    }

    /// <summary>The options of the first pattern that matches, or else the general ones.</summary>
    public MonitorOptions For(string key) => rules.Find(rule => rule.Matches(key))?.Options ?? General;

    /// <summary>Percent for losses, or money for a portfolio of quantities; null for a series that holds no losses.</summary>
    public ValueUnit? LossUnitOf(string key)
    {
        var isInMoney = flags.Portfolios.Any(portfolio => portfolio.Name == key && portfolio.Sizing == Sizing.Quantity);
        return For(key).TakesLosses ? (isInMoney ? ValueUnit.LossAmount : ValueUnit.Percent) : null;
    }

    /// <summary>That of losses, or the one that was given, or the one on which all the series' files agree.</summary>
    public ValueUnit UnitOf(string key, IEnumerable<ReadingFile> files) =>
        LossUnitOf(key) ?? ValueUnit.Of(key, files, unit);

    /// <summary>Makes empty sets of monitors that give the records of <paramref name="kinds"/>.</summary>
    public Func<MonitorSet> Starter(Emit kinds, Func<string, byte[]?>? seed = null, Emit thinned = Emit.None)
    {
        var expiry = flags.Duration("expire");
        var maxKeys = flags.Count("max-keys") ?? UsualMaxKeys;
        foreach (var options in AllOptions)
        {
            CovariateFlags.RefuseWithBlocks(options);
            if (options is { Horizon: > 1, Covariates.Count: > 0 })
            {
                throw new UsageException("--horizon: levels from the start of a horizon cannot depend on covariates.");
            }
        }

        foreach (var portfolio in flags.Portfolios)
        {
            PortfolioFlags.CheckPresets(portfolio, For);
        }

        Flags.Checked(() => new MonitorSet(General) { Portfolios = flags.Portfolios });
        MonitorOptions Emitting(MonitorOptions options) => options with { Emit = kinds, Thinned = thinned };
        var emitting = AllOptions.Distinct().ToDictionary(options => options, Emitting);
        return () =>
            new(key => emitting[For(key)])
            {
                ExpireAfter = expiry,
                MaxKeys = maxKeys,
                Seed = seed,
                Portfolios = flags.Portfolios,
            };
    }
}
