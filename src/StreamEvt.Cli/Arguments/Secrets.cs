using System.Text.RegularExpressions;

namespace StreamEvt.Cli;

/// <summary>Lets a setting name an environment variable, so that no secret need stand in a command line or a file.</summary>
internal static partial class Secrets
{
    public static string Expand(string text, Terminal terminal) =>
        Reference()
            .Replace(text, match =>
                terminal.Variables.GetValueOrDefault(match.Groups[1].Value)
                ?? throw new UsageException($"The environment variable {match.Groups[1].Value} is not set.")
            );

    [GeneratedRegex(@"\$\{(\w+)\}")]
    private static partial Regex Reference();
}
