namespace StreamEvt.Cli;

/// <summary>The flag that names files of positions.</summary>
internal static class PortfolioFlags
{
    public const string Name = "portfolio";

    public static void Add(Subcommand command) =>
        command.AddRepeatedFlag(
            Name,
            "file",
            "Positions, with the columns key and either weight or quantity. Their loss is a series named after the file. "
                + "The default preset is then prices."
        );

    public static IReadOnlyList<Portfolio> Read(Flags flags) => [.. flags.All(Name).Select(PortfolioFile.Read)];

    /// <exception cref="UsageException">The portfolio or one of its positions has a preset that does not suit.</exception>
    public static void CheckPresets(Portfolio portfolio, Func<string, MonitorOptions> optionsFor)
    {
        var keys = portfolio.Positions.Keys;
        if (keys.Prepend(portfolio.Name).FirstOrDefault(key => !optionsFor(key).TakesLosses) is { } unfit)
        {
            throw new UsageException($"--{Name}: the series '{unfit}' needs the preset prices or returns.");
        }

        if (portfolio.Sizing == Sizing.Quantity && keys.Any(key => optionsFor(key).Preset != Preset.Prices))
        {
            throw new UsageException($"--{Name}: quantities need prices. With returns, give weights.");
        }
    }
}
