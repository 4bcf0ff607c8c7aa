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

    /// <exception cref="RunException">The whole input had no price of a position, so its portfolio has no value.</exception>
    public static void RequirePrices(Flags flags, string input, Func<string, bool> hasSeries)
    {
        foreach (var portfolio in flags.Portfolios)
        {
            if (portfolio.Positions.Keys.Where(key => !hasSeries(key)).ToList() is [_, ..] absent)
            {
                throw new RunException(
                    $"{input}: there is no series '{string.Join("' or '", absent)}', so {portfolio.Name} has no value. "
                        + "A position's key must be spelt as in the prices, with the same capitals."
                );
            }
        }
    }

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
