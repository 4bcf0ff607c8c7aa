namespace StreamEvt.Cli;

/// <summary>The values given to a command, by their names without dashes. The command line overrules the config file.</summary>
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

        // One file serves every command that takes one, so a flag of any of them is known.
        var commands = parsed.RootCommandResult.Command.Subcommands.Where(command =>
            command.Options.Any(option => option.Name == "--config")
        );
        string[] known =
        [
            .. commands
                .SelectMany(command => command.Options)
                .Select(option => option.Name[2..])
                .Where(name => name != "config")
                .Distinct(),
        ];
        Configuration = Checked(() => new Configuration(File.ReadAllText(path), path, known));
    }

    public Configuration? Configuration { get; }

    /// <summary>The words that are no flags. A mistyped flag would pass for one, so it is caught here.</summary>
    public string[] Operands
    {
        get
        {
            string[] words =
            [
                .. parsed
                    .CommandResult.Command.Arguments.SelectMany(operand => parsed.GetResult(operand)?.Tokens ?? [])
                    .Select(token => token.Value),
            ];
            return Array.Find(words, word => word.Length > 1 && word[0] == '-' && !File.Exists(word)) is { } unknown
                ? throw new UsageException($"There is no flag '{unknown}'.")
                : words;
        }
    }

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
        Text(name) is { } text ? Checked(() => MonitorSettings.Named($"--{name}", () => parse(text))) : null;

    public double? Number(string name) => Get(name, MonitorSettings.ParseNumber);

    public int? Count(string name, int least = 1, int most = int.MaxValue) =>
        Get(name, text =>
            MonitorSettings.ParseCount(text) is var count && count >= least && count <= most
                ? count
                : throw new FormatException(
                    most == int.MaxValue ? $"it must be at least {least}." : $"it must be from {least} to {most}."
                )
        );

    public TimeSpan? Duration(string name) =>
        Get(name, text =>
            MonitorSettings.ParseDuration(text) is { Ticks: > 0 } duration
                ? duration
                : throw new FormatException("it must be longer than zero.")
        );

    /// <summary>One of the choices, of which the first is the default.</summary>
    public string Choice(string name, params string[] choices) =>
        Text(name) is not { } text
            ? choices[0]
            : Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? throw new UsageException($"--{name}: '{text}' is not one of {string.Join(", ", choices)}.");

    private Option? Option(string name) =>
        parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == $"--{name}");

    private System.CommandLine.Parsing.OptionResult? Find(string name) =>
        Option(name) is { } known ? parsed.GetResult(known) : null;
}
