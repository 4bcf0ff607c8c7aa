using System.Text.RegularExpressions;

namespace StreamEvt.Cli;

/// <summary>
/// Lets a setting name an environment variable, so that no secret need stand in a command line or a file.
/// </summary>
internal static partial class Secrets
{
    public static string Expand(string text, Terminal terminal) =>
        Reference().Replace(text, match => Lookup(match.Groups[1].Value, terminal));

    private static string Lookup(string variable, Terminal terminal) =>
        terminal.Variables.GetValueOrDefault(variable)
        ?? throw new UsageException($"The environment variable {variable} is not set.");

    [GeneratedRegex(@"\$\{(\w+)\}")]
    private static partial Regex Reference();
}
