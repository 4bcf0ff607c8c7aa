using System.Globalization;
using System.Text;

namespace StreamEvt.Hosting;

/// <summary>An alert or a notice as one sentence for a person on call: what, where, when, how much and how rare.</summary>
internal static class Sentences
{
    // With these, a sentence stays within Slack's 3,000 characters however much of it must be escaped.
    private const int LongestKey = 80;
    private const int LongestMessage = 400;
    private const int MostMembers = 3;

    /// <summary>Empty for the other kinds of record.</summary>
    public static string Of(MonitorRecord record) =>
        record switch
        {
            Alert { Event: AlertEvent.Close } alert => Closing(alert),
            Alert { StartIndex: { } start } alert => StillOpen(alert, start),
            Alert alert => Raising(alert),
            Notice notice => $"Notice for {Plain(notice.Key, LongestKey)}: {Plain(notice.Message, LongestMessage)}",
            _ => "",
        };

    private static string Raising(Alert alert)
    {
        var heading = alert.Event == AlertEvent.Open ? "Alert" : "Worse";
        var reading = $"{Subject(alert)} read {Show.Number(alert.Value)} at {When(alert.Time, alert.Index)}";
        return $"{heading}: {reading}, {Ground(alert)}{Rise(alert)}.";
    }

    private static string StillOpen(Alert alert, long start) =>
        $"Still open: {Subject(alert)} has been {Side(alert)} since {When(alert.Start, start)}, {Peak(alert)} so far{Rise(alert)}.";

    private static string Closing(Alert alert)
    {
        var when = When(alert.Time, alert.Index);
        var ending = alert.Reason switch
        {
            CloseReason.Shift => $"had stayed {Side(alert)} so long at {when} that this is now taken as normal",
            CloseReason.EndOfInput => $"had not settled when its input ended at {when}",
            CloseReason.Expired => $"had not settled when its readings stopped at {when}",
            _ => $"was back to normal at {when}",
        };
        var length = alert.Duration is { Ticks: > 0 } duration
            ? Show.Duration(duration)
            : Show.Count(alert.Readings ?? 1, "reading");
        return $"Closed: {Subject(alert)} {ending}, after {length} {Peak(alert)}{Rise(alert)}.";
    }

    private static string Subject(Alert alert)
    {
        var key = Plain(alert.Key, LongestKey);
        if (alert.Members is not { } members)
        {
            return key;
        }

        var named = string.Join(", ", members.Take(MostMembers).Select(member => Plain(member.Key, LongestKey)));
        var more = members.Count > MostMembers ? $" and {members.Count - MostMembers} more" : "";
        return $"site {key} ({named}{more})";
    }

    private static string Ground(Alert alert)
    {
        var beyond = alert.Tail == Tail.Lower ? "below" : "above";
        return alert.Cause switch
        {
            Cause.Limit => $"{beyond} its limit of {Show.Number(alert.Level)}",
            Cause.Sustained => $"having been {Side(alert)} for unusually long",
            _ => $"{beyond} its alert level of {Show.Number(alert.Level)}",
        };
    }

    private static string Peak(Alert alert) =>
        $"with a {(alert.Tail == Tail.Lower ? "low" : "peak")} of {Show.Number(alert.Peak)}";

    private static string Side(Alert alert) => alert.Tail == Tail.Lower ? "low" : "high";

    private static string Rise(Alert alert)
    {
        var rarity = alert.Rarity switch
        {
            { IsBeyondRecord: true } => ", rarer than the record can show",
            { Recurrence: { } time } => $", seen about once in {Show.Duration(time)}",
            { RecurrenceInReadings: { } readings } => $", seen about once in {Show.Number(readings, 2)} readings",
            _ => "",
        };
        var move = alert.Tail == Tail.Lower ? "fall" : "rise";
        return alert.Rise > 0 ? $" (a {move} of {Show.Number(alert.Rise, 4)}{rarity})" : "";
    }

    private static string When(DateTimeOffset? time, long index) =>
        Show.When(time, index) + (time is null ? "" : " UTC");

    /// <summary>Users' text on one line and of bounded length, without the unseen characters that could reorder it.</summary>
    private static string Plain(string text, int longest)
    {
        static bool IsSeen(Rune letter) =>
            Rune.GetUnicodeCategory(letter)
                is not (
                    UnicodeCategory.Control
                    or UnicodeCategory.Format
                    or UnicodeCategory.LineSeparator
                    or UnicodeCategory.ParagraphSeparator
                );

        Rune[] letters = [.. text.EnumerateRunes().Select(letter => IsSeen(letter) ? letter : Rune.ReplacementChar)];
        return string.Concat(letters.Take(longest)) + (letters.Length > longest ? "…" : "");
    }
}
