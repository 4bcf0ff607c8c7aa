namespace StreamEvt.Mqtt;

/// <summary>The rules of topics and their filters.</summary>
internal static class TopicFilters
{
    private const string SharedPrefix = "$share/";

    /// <exception cref="FormatException">There is none, one is not valid, or two match the same topic.</exception>
    public static void Check(IReadOnlyList<string> filters)
    {
        if (filters.Count == 0)
        {
            throw new FormatException("Name a topic filter, such as sensors/#.");
        }

        foreach (var (place, filter) in filters.Index())
        {
            if (!IsValid(filter))
            {
                throw new FormatException(
                    $"'{filter}' is not a topic filter: + stands for one whole level, and # for the last ones."
                );
            }

            if (filters.Take(place).FirstOrDefault(earlier => Overlap(earlier, filter)) is { } other)
            {
                throw new FormatException($"'{other}' and '{filter}' overlap, so a broker may send a reading twice.");
            }
        }
    }

    public static bool IsTopic(string text) => IsValid(text) && !text.AsSpan().ContainsAny('+', '#');

    public static bool Matches(string filter, string topic) =>
        MqttTopicFilterComparer.Compare(topic, Unshared(filter)) == MqttTopicFilterCompareResult.IsMatch;

    private static string Unshared(string filter) =>
        filter.StartsWith(SharedPrefix, StringComparison.Ordinal) ? filter.Split('/', 3)[^1] : filter;

    private static bool IsValid(string filter)
    {
        static bool IsLevel(string level) => level == "+" || !level.AsSpan().ContainsAny('+', '#');

        var levels = filter.Split('/');
        var isText = filter.Length > 0 && !filter.Any(char.IsControl);
        return isText && levels[..^1].All(IsLevel) && (levels[^1] == "#" || IsLevel(levels[^1]));
    }

    private static bool Overlap(string first, string second)
    {
        var one = Unshared(first).Split('/');
        var other = Unshared(second).Split('/');
        for (var place = 0; place < Math.Max(one.Length, other.Length); place++)
        {
            var levels = (one.ElementAtOrDefault(place), other.ElementAtOrDefault(place));
            if (levels is ("#", _) or (_, "#"))
            {
                return true;
            }

            var mayAgree = levels is ("+", not null) or (not null, "+") || levels.Item1 == levels.Item2;
            if (!mayAgree)
            {
                return false;
            }
        }

        return true;
    }
}
