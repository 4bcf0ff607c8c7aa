namespace StreamEvt.Cli;

/// <summary>The flags that name covariates. Sources and monitors both ask here, so that they agree on the order.</summary>
internal static class CovariateFlags
{
    public static void Add(Subcommand command)
    {
        command.AddRepeatedFlag(
            "covariate",
            "column",
            "A column of numbers that levels depend on. It may be repeated."
        );
        command.AddRepeatedFlag(
            "direction",
            "column",
            "A column of angles in degrees that levels depend on, such as the wind's. It may be repeated."
        );
    }

    /// <summary>The numbers as they were given, and then the directions.</summary>
    public static Covariate[] Read(Flags flags)
    {
        var numbers = flags.All("covariate").Select(name => new Covariate(name));
        var directions = flags.All("direction").Select(name => new Covariate(name) { IsDirection = true });
        Covariate[] all = [.. numbers, .. directions];
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(all, covariate => !seen.Add(covariate.Name)) is { } repeated)
        {
            throw new UsageException($"'{repeated.Name}' is named twice by --covariate and --direction.");
        }

        return all;
    }

    /// <summary>A monitor judges a block's extreme, which has no covariates of its own.</summary>
    public static void RefuseWithBlocks(MonitorOptions options)
    {
        if (options is { Covariates.Count: > 0, BlockOrDefault: { Count: not 1 } block })
        {
            throw new UsageException(
                $"--covariate and --direction belong to single readings, but blocks of {block} are watched. "
                    + "Leave them out, or give --block 1 if each reading is a block's maximum already."
            );
        }
    }
}
