using System.CommandLine.Parsing;

namespace StreamEvt.Cli;

/// <summary>
/// The values given to a command, by their names without dashes. The command line overrules the config file.
/// </summary>
internal sealed class Flags
{
    private readonly ParseResult parsed;

    public Flags(ParseResult parsed)
    {
        this.parsed = parsed;
        if (Text("config") is not { } path)
        {
            return;
        }

        if (!File.Exists(path))
        {
            throw new RunException($"{path}: there is no such file.");
        }

        var known = ConfigurableNames(parsed.RootCommandResult.Command);
        Configuration = Checked(() => new Configuration(File.ReadAllText(path), path, known));
    }

    public Configuration? Configuration { get; }

    public IReadOnlyList<Portfolio> Portfolios => field ??= PortfolioFlags.Read(this);

    /// <summary>The words that are no flags.</summary>
    public string[] Operands => OperandsOf(parsed);

    /// <summary>A mistyped flag passes for an operand, or is left over.</summary>
    public static string? FindUnknown(ParseResult parsed) =>
        OperandsOf(parsed).Concat(parsed.UnmatchedTokens).FirstOrDefault(LooksLikeAFlag);

    /// <summary>Turns a fault in a value into a usage error.</summary>
    public static T Checked<T>(Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new UsageException(error.Message);
        }
    }

    public bool IsTyped(string name) => Find(name) is { Implicit: false };

    public bool Has(string name) => IsTyped(name) || FromFile(name) is [_, ..] and not ["false"];

    public string[] FromFile(string name) =>
        Option(name) is null ? [] : Configuration?.Flags.GetValueOrDefault(name) ?? [];

    public string[] All(string name) =>
        IsTyped(name) ? [.. Find(name)?.Tokens.Select(token => token.Value) ?? []] : FromFile(name);

    public string? Text(string name) => All(name) is [_, ..] values ? string.Join(',', values) : null;

    public T? Get<T>(string name, Func<string, T> parse)
        where T : struct =>
        Text(name) is { } text ? Checked(() => SettingText.Named($"--{name}", () => parse(text))) : null;

    public double? Number(string name) => Get(name, SettingText.ParseNumber);

    public int? Count(string name, int least = 1, int most = int.MaxValue) =>
        Get(name, text => SettingText.ParseCountWithin(text, least, most));

    public TimeSpan? Duration(string name) => Get(name, SettingText.ParsePositiveDuration);

    /// <summary>One of the choices, of which the first is the default.</summary>
    public string Choice(string name, params string[] choices)
    {
        var text = Text(name) ?? choices[0];
        return Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new UsageException($"--{name}: '{text}' is not one of {string.Join(", ", choices)}.");
    }

    /// <summary>Reads the settings that the tool shares with the hosted service, and makes a fault a usage error.</summary>
    public T Read<T>(Terminal terminal, Func<RunSettings, T> read) =>
        Checked(() => read(new(ValuesOf, "--", terminal.Variables)));

    /// <summary>One config file serves every command that takes one, so a flag of any of them is known.</summary>
    private static string[] ConfigurableNames(Command root) =>
        root
            .Subcommands.Where(command => command.Options.Any(option => option.Name == "--config"))
            .SelectMany(command => command.Options)
            .Select(option => option.Name["--".Length..])
            .Where(name => name != "config")
            .Distinct()
            .ToArray();

    private static string[] OperandsOf(ParseResult parsed) =>
        [
            .. parsed
                .CommandResult.Command.Arguments.SelectMany(operand => parsed.GetResult(operand)?.Tokens ?? [])
                .Select(token => token.Value),
        ];

    private static bool LooksLikeAFlag(string word) => word is ['-', _, ..] && !File.Exists(word);

    /// <summary>Kafka's options on the command line add to those of the file.</summary>
    private string[] ValuesOf(string name) =>
        name == "kafka-option" ? [.. FromFile(name), .. All(name)]
        : IsTyped(name) && All(name) is [] ? ["true"]
        : All(name);

    private Option? Option(string name) =>
        parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == $"--{name}");

    private OptionResult? Find(string name) => Option(name) is { } known ? parsed.GetResult(known) : null;
}
