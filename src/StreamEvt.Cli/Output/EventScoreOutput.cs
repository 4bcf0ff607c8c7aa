using System.Text.Json;
using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>The text and JSON forms of a score against known events.</summary>
internal static class EventScoreOutput
{
    public static string Answer(EventScore score)
    {
        var caught = $"{Show.Count(score.Caught)} of {Show.Count(score.Outcomes.Count, "known event")} caught";
        var delay = score.MedianDelay is { } median ? $", with a median delay of {Show.Duration(median)}" : "";
        var mistaken = $"{Show.Count(score.False.Count)} of {Show.Count(score.Episodes, "episode")} false";
        var quiet = score.QuietTimeInAlert is { } share
            ? $"; {Show.Number(100 * share, 2)}% of quiet time in alert"
            : "";
        return $"{caught} and {Show.Count(score.Missed)} missed{delay}. {mistaken}{quiet}.";
    }

    public static void WriteText(TextWriter output, EventScore score)
    {
        if (score.Outcomes.Count > 0)
        {
            output.WriteLine("An event is caught if an episode overlaps it:");
            Tabulate(score.Outcomes).WriteTo(output);
            output.WriteLine("");
        }

        if (score.False.Count > 0)
        {
            output.WriteLine("False episodes, over 15 minutes from any event or ignored time:");
            Tabulate(score.False).WriteTo(output);
            output.WriteLine("");
        }

        output.WriteLine(Answer(score));
    }

    public static void WriteJson(Utf8JsonWriter json, EventScore score)
    {
        json.WriteString("type", "events");
        json.WriteNumber("caught", score.Caught);
        json.WriteNumber("missed", score.Missed);
        json.WriteNumber("false", score.False.Count);
        json.WriteNumber("episodes", score.Episodes);
        json.Number("median_delay", score.MedianDelay?.TotalSeconds);
        json.Number("quiet_time_in_alert", score.QuietTimeInAlert);
        json.WriteNumber("unwatched", score.Unwatched.Count);
        json.Objects("outcomes", score.Outcomes, outcome =>
        {
            json.WriteString("key", outcome.Event.Key);
            json.Time("start", outcome.Event.Start);
            json.Time("end", outcome.Event.End);
            json.WriteString("outcome", outcome.Delay is null ? "missed" : "caught");
            json.Number("delay", outcome.Delay?.TotalSeconds);
        });
        json.Objects("false_episodes", score.False, episode =>
        {
            json.WriteString("id", episode.Id);
            json.WriteString("key", episode.Key);
            json.Name("tail", episode.Tail);
            json.Time("start", episode.Start);
            json.Time("end", episode.End);
            json.Number("peak", episode.Peak);
            json.Number("rise", episode.Rise);
        });
    }

    private static Table Tabulate(IReadOnlyList<EventOutcome> outcomes)
    {
        var columns = outcomes.Any(outcome => outcome.Event.Key is not null) ? Range.All : 1..;
        string[] headings = ["<key", "<start (UTC)", "<end (UTC)", "<outcome", "delay"];
        var table = new Table(headings[columns]);
        foreach (var (known, delay) in outcomes)
        {
            string[] cells =
            [
                known.Key ?? "",
                Show.When(known.Start, 0),
                Show.When(known.End, 0),
                delay is null ? "MISSED" : "caught",
                delay is { } wait ? Show.Duration(wait) : "-",
            ];
            table.Add(cells[columns]);
        }

        return table;
    }

    private static Table Tabulate(IReadOnlyList<EpisodeRecord> episodes)
    {
        var table = new Table("<key", "<start (UTC)", "<end (UTC)", "<tail", "peak", "rise", "<cause") { Keys = 2 };
        foreach (var episode in episodes)
        {
            table.Add(
                episode.Key,
                Show.When(episode.Start, 0),
                Show.When(episode.End, 0),
                Names.Of(episode.Tail),
                Show.Number(episode.Peak, 5),
                Show.Number(episode.Rise, 4),
                Names.Of(episode.Cause)
            );
        }

        return table;
    }
}
