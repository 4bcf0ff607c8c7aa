using System.IO.Enumeration;

namespace StreamEvt;

/// <summary>The options of the keys that match a pattern with <c>*</c> and <c>?</c>.</summary>
internal sealed record KeyRule(string Pattern, MonitorOptions Options)
{
    public static bool Matches(string pattern, string key) =>
        FileSystemName.MatchesSimpleExpression(pattern, key, ignoreCase: false);

    public bool Matches(string key) => Matches(Pattern, key);
}
