using System.IO.Enumeration;

namespace StreamEvt.Cli;

/// <summary>The options of the keys that match a pattern with <c>*</c> and <c>?</c>.</summary>
internal sealed record KeyRule(string Pattern, MonitorOptions Options)
{
    public bool Matches(string key) => FileSystemName.MatchesSimpleExpression(Pattern, key, ignoreCase: false);
}
