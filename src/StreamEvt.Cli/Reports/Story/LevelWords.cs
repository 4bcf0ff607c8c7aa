namespace StreamEvt.Cli.Reports;

/// <summary>The sentences and tables of a series' levels.</summary>
internal static class LevelWords
{
    public static string Name(Tail tail, RiskLabel risk) => $"{risk.Name}{(tail == Tail.Lower ? " lower" : "")} level";

    /// <summary>Where the levels stand, and the count of the first that strayed, or else of the first.</summary>
    public static string Standing(SeriesStory story)
    {
        var counts = story.Summary?.Exceedances.Where(count => count.Level is not null).ToList() ?? [];
        if (counts.Count == 0)
        {
            return $"There are no levels yet: the status is {Names.Of(story.Status)}.";
        }

        string Values(IEnumerable<RateCount> ofTail) =>
            string.Join(
                " and ",
                ofTail.Select(count => $"{story.Unit.Amount(count.Level, 5)} ({RiskLabel.Of(count).Rarity})")
            );
        var tails = counts.GroupBy(count => count.Tail).Select(Values);
        var standing = $"now stand at {string.Join(", and the lower ones at ", tails)}";
        var judged = counts.Find(count => count.Verdict == RateVerdict.Strayed) is { Risk: not null } strayed
            ? strayed
            : counts[0];
        if (story.Unit.IsOfLosses)
        {
            return Rate(judged);
        }

        return story.KeepsRate ? $"The levels {standing}. {Rate(judged)}" : $"The levels of plume-free air {standing}.";
    }

    /// <summary>How the rate fared over many series; empty where none has a rate to keep.</summary>
    public static string Rates(IEnumerable<SeriesStory> stories)
    {
        var rated = stories.Where(story => story is { KeepsRate: true, HasLevels: true }).ToList();
        var strayed = rated.Count(story => story.HasStrayed);
        var which = rated.Count == 1 ? "the one series" : $"all {Show.Count(rated.Count)} series";
        var caveat = rated.Exists(story => story.EventsMatter) ? ", but for exceedances within events" : "";
        var kept = rated.Count(story => story.Summary?.Exceedances[0].Verdict == RateVerdict.Kept);
        return (rated.Count, strayed) switch
        {
            (0, _) => "",
            (_, 0) when kept == rated.Count => $"The rate was kept in {which} with levels{caveat}.",
            (_, 0) when kept == 0 => "There are too few exceedances to tell whether the rate was kept.",
            (_, 0) =>
                $"The rate was kept in {Show.Count(kept)} of {Show.Count(rated.Count)} series{caveat}. The others have too few exceedances to tell.",
            _ => $"The rate strayed in {Show.Count(strayed)} of {Show.Count(rated.Count)} series.",
        };
    }

    public static TextTable Table(Summary summary, ValueUnit unit, bool keepsRate)
    {
        var columns = keepsRate ? Range.All : ..^2;
        return new(
            RecordWords.RateHeadings(summary, unit)[columns],
            [.. summary.Exceedances.Select(count => RecordWords.Rate(count, unit)[columns])]
        );
    }

    /// <summary>A sentence for each tail.</summary>
    public static IEnumerable<string> Forecast(BlockForecast? forecast, ValueUnit unit)
    {
        var block = forecast?.Start is { } start ? $"the block from {Show.When(start, 0)} UTC" : "the next block";
        foreach (var ofTail in forecast?.Levels.GroupBy(level => level.Tail) ?? [])
        {
            var (extreme, side) = ofTail.Key == Tail.Lower ? ("minimum", "below") : ("maximum", "above");
            var chances = ofTail.Select(level =>
                $"{side} {unit.Amount(level.Value, 5)} with a chance of {Show.OneIn(level.Risk)}"
            );
            yield return $"Forecast: the {extreme} of {block} is {string.Join(", and ", chances)}.";
        }
    }

    private static string Rate(RateCount count)
    {
        var seen =
            $"{Show.Count(count.Seen, "exceedance")} of the {Name(count.Tail, RiskLabel.Of(count))} "
            + $"where {Show.Fixed(count.Expected, 1)} were expected";
        var verdict = count.Verdict switch
        {
            RateVerdict.Kept => "was kept",
            RateVerdict.Strayed => "strayed",
            _ => "cannot be told yet",
        };
        return RecordWords.EventsMatter(count)
            ? $"There were {seen}; {Show.Count(count.InEvents)} came within long or outsized events, "
                + $"and without those the rate {verdict}."
            : $"The rate {verdict}: {seen}.";
    }
}
