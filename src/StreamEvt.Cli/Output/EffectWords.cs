namespace StreamEvt.Cli;

/// <summary>The sentences on what a series' levels depend on. They keep cycles and covariates apart.</summary>
internal static class EffectWords
{
    public static IEnumerable<string> Sentences(IReadOnlyList<Effect> effects)
    {
        var found = effects.Where(effect => effect.Points.Count > 0).ToList();
        var cycles = Cycles(found);
        var covariates = Covariates(found);
        if (cycles.Length + covariates.Length > 0)
        {
            string[] follow = cycles is [] ? [] : [$"follow {OfCycles(cycles)}"];
            string[] depend = covariates is [] ? [] : [$"depend on {Listed(covariates, "and")}"];
            yield return $"Levels {string.Join(", and ", [.. follow, .. depend])}.";
        }

        if (Cycles(effects).Except(cycles).ToArray() is [_, ..] idleCycles)
        {
            yield return $"No cycle of {Listed(idleCycles, "or")} has shown.";
        }

        if (Covariates(effects).Except(covariates).ToArray() is [_, ..] idleCovariates)
        {
            yield return $"No effect has shown of {string.Join(", ", idleCovariates)}.";
        }
    }

    private static string[] Cycles(IEnumerable<Effect> effects) =>
        [.. effects.Where(effect => effect.Period is not null).Select(effect => $"{effect.Period}").Distinct()];

    private static string[] Covariates(IEnumerable<Effect> effects) =>
        [.. effects.Select(effect => effect.Covariate?.Name).OfType<string>().Select(Show.Text).Distinct()];

    private static string OfCycles(string[] periods) =>
        $"{(periods.Length == 1 ? "a cycle" : "cycles")} of {Listed(periods, "and")}";

    private static string Listed(string[] names, string conjunction) =>
        names is [var only] ? only : $"{string.Join(", ", names[..^1])} {conjunction} {names[^1]}";
}
