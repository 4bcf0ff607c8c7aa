namespace StreamEvt.Cli.Reports;

/// <summary>The sentences and tables of episodes: the largest first, and each ranked among all on the record.</summary>
internal static class EpisodeWords
{
    private const int MostMembersNamed = 8;

    /// <summary>As in "rose by 640, to 2650, on 2025-12-29 (once in 2 years)".</summary>
    public static string Peak(Story story, Alert alert)
    {
        var peak = story.Unit.Amount(alert.Peak ?? alert.Value, 5);
        var verb = alert.Tail == Tail.Lower ? "fell" : "rose";
        var height = alert switch
        {
            { Tail: Tail.Lower } when story.Unit.IsOfLosses =>
                $"gained {story.Unit.Amount(-(alert.Peak ?? alert.Value))}",
            _ when story.Unit.IsOfLosses => $"was a {(story as SeriesStory)?.LossName ?? "loss"} of {peak}",
            { Rise: null } => $"reached {peak}",
            _ => $"{verb} by {Show.Number(alert.Rise, 4)}, to {peak},",
        };
        var member = alert.Members is [var lead, ..] ? $" at {lead.Key}" : "";
        var preposition = alert.Time is null ? "at" : "on";
        var when = When(alert.PeakTime ?? alert.Time, alert.StartIndex ?? alert.Index);
        return $"{height}{member} {preposition} {when} ({RecordWords.Recurrence(story.RarityOf(alert))})";
    }

    public static void AddTo(Section section, Story story)
    {
        var listed = story.Episodes.All.ToList();
        if (story is SeriesStory { Unit.IsOfLosses: true })
        {
            AddBreaches(section, story, listed);
            return;
        }

        foreach (var ofTail in listed.GroupBy(alert => alert.Tail).OrderBy(group => group.Key))
        {
            var side = ofTail.Key == Tail.Lower ? "fall" : "rise";
            var ranked = ofTail.OrderBy(IsClosed).ThenByDescending(EpisodeLog.SizeOf).ToList();
            var order = ranked.TrueForAll(IsClosed)
                ? $"the largest {side} first"
                : $"the open one as of its latest alert, and then the largest {side}s";
            section.Add($"Episodes, {order}:");
            section.Add(
                new TextTable(Headings(story, side, ranked[0]), [.. ranked.Select(alert => Row(story, alert))])
            );
        }

        if (listed.Count > 0)
        {
            var some =
                listed.Count < story.EpisodeCount
                    ? $" {Show.Count(listed.Count)} of the {Show.Count(story.EpisodeCount)} episodes are listed."
                    : "";
            var among = story is SiteStory ? "the site's episodes" : "peaks on the record, with or without an alert";
            section.Add($"Heights are from the slow baseline. Ranks are among all {among}, later ones too.{some}");
        }
    }

    private static void AddBreaches(Section section, Story story, List<Alert> listed)
    {
        foreach (var ofTail in listed.GroupBy(alert => alert.Tail).OrderBy(group => group.Key))
        {
            var ranked = ofTail.OrderBy(IsClosed).ThenByDescending(EpisodeLog.SizeOf).ToList();
            var some =
                listed.Count < story.EpisodeCount
                    ? $", {Show.Count(listed.Count)} of {Show.Count(story.EpisodeCount)}"
                    : "";
            section.Add(
                $"Episodes by their peak {(ofTail.Key == Tail.Lower ? "gain" : "loss")}, the largest first{some}:"
            );
            var rows = ranked.ConvertAll(alert => BreachTable.Row(alert, story.Unit));
            section.Add(new TextTable(BreachTable.Headings(ranked[0], story.Unit), rows));
        }
    }

    private static bool IsClosed(Alert alert) => alert.Event == AlertEvent.Close;

    private static string[] Headings(Story story, string side, Alert first) =>
        [
            "rank",
            story.Unit.Label(side),
            "<recurs",
            first.Time is null ? "<start" : "<start (UTC)",
            story.Unit.Label("peak"),
            "lasted",
            "<cause",
            .. story is SiteStory ? ["<members, largest first"] : Array.Empty<string>(),
            "<chance given recent conditions",
            "<",
        ];

    private static string[] Row(Story story, Alert alert)
    {
        var rarity = story.RarityOf(alert);
        var chance = IsClosed(alert) ? alert.PeakProbability : alert.Probability;
        return
        [
            RecordWords.Rank(rarity),
            Show.Number(alert.Rise, 4),
            RecordWords.Recurrence(rarity),
            When(alert.Start, alert.StartIndex ?? 0),
            Show.Number(alert.Peak ?? alert.Value, 5),
            IsClosed(alert) ? RecordWords.Lasted(alert) : "OPEN",
            Names.Of(alert.Cause),
            .. story is SiteStory ? [Members(alert.Members ?? [])] : Array.Empty<string>(),
            chance < 1 ? Show.OneIn(chance) : "-",
            IsClosed(alert) ? RecordWords.Ending(alert) : "",
        ];
    }

    private static string Members(IReadOnlyList<SiteMember> members)
    {
        var named = string.Join(", ", members.Take(MostMembersNamed).Select(member => member.Key));
        return members.Count > MostMembersNamed ? $"{named} and {members.Count - MostMembersNamed} more" : named;
    }

    /// <summary>A whole minute needs no seconds.</summary>
    private static string When(DateTimeOffset? time, long index) =>
        time?.Second == 0 ? Show.When(time, index)[..^":00".Length] : Show.When(time, index);
}
