using System.Text.RegularExpressions;

namespace StreamEvt;

/// <summary>
/// Reads the settings of a run by their names, which the tool's flags and a host's configuration share. Every fault is a
/// <see cref="FormatException"/> that names its setting.
/// </summary>
/// <param name="valuesOf">A setting's values; none if it is not given, and "true" for a switch that is on.</param>
/// <param name="prefix">What stands before a name in a message.</param>
/// <param name="variables">The environment.</param>
internal sealed partial class RunSettings(
    Func<string, string[]> valuesOf,
    string prefix,
    IReadOnlyDictionary<string, string> variables
)
{
    public const string VariablePrefix = "STREAMEVT_";

    public IReadOnlyDictionary<string, string> Variables => variables;

    public string Label(string name) => prefix + name;

    public string[] All(string name) => valuesOf(name);

    public string? Text(string name) => All(name) is [_, ..] values ? string.Join(',', values) : null;

    public bool IsOn(string name) =>
        Text(name) is { } text && !text.Equals("false", StringComparison.OrdinalIgnoreCase);

    public T? Parse<T>(string name, Func<string, T?> parse) =>
        Text(name) is { } text ? SettingText.Named(Label(name), () => parse(text)) : default;

    public TimeSpan? Duration(string name) => Parse<TimeSpan?>(name, text => SettingText.ParsePositiveDuration(text));

    public int? Count(string name, int most = int.MaxValue) =>
        Parse<int?>(name, text => SettingText.ParseCountWithin(text, 1, most));

    public string? Folder(string name) =>
        Parse(name, text => text.Length > 0 ? text : throw new FormatException("the folder's name is empty."));

    /// <summary>The tool has no flag for a secret, so there it is always the variable: <c>STREAMEVT_MQTT_PASSWORD</c>.</summary>
    public string? Secret(string name)
    {
        var variable = VariablePrefix + name.ToUpperInvariant().Replace('-', '_');
        return (Text(name) ?? variables.GetValueOrDefault(variable)) is { Length: > 0 } secret ? secret : null;
    }

    /// <summary>Lets a setting name an environment variable as <c>${NAME}</c>, so that no secret need stand in it.</summary>
    public string Expand(string text) =>
        Reference()
            .Replace(text, match =>
                variables.GetValueOrDefault(match.Groups[1].Value)
                ?? throw new FormatException($"The environment variable {match.Groups[1].Value} is not set.")
            );

    public StreamEngineOptions Engine()
    {
        var usual = new StreamEngineOptions();
        return new()
        {
            State = Folder("state"),
            CheckpointEvery = Duration("checkpoint") ?? usual.CheckpointEvery,
            Threads = Count("threads", most: 64) ?? Math.Clamp(Environment.ProcessorCount / 2, 1, 8),
        };
    }

    public ReadingFields Fields(IReadOnlyList<Covariate> covariates)
    {
        var usual = new ReadingFields();
        var values = All("value") is [_, ..] given ? given.SelectMany(SettingText.List).ToArray() : [usual.Value];
        var names = covariates.Select(covariate => covariate.Name);
        if (values.Intersect(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } both)
        {
            throw new FormatException($"'{both}' is named both for values and as a covariate.");
        }

        return new()
        {
            Key = Text("key") ?? usual.Key,
            Time = Text("time") ?? usual.Time,
            Censored = Text("censored") ?? usual.Censored,
            Values = values,
            Covariates = covariates,
        };
    }

    public WebhookOptions? Webhook()
    {
        var format = Parse("webhook-format", Names.Parse<WebhookFormat>);
        return Parse("webhook", url => new WebhookOptions(Expand(url))
        {
            Format = format,
            Authorization = Secret("webhook-authorization"),
        });
    }

    [GeneratedRegex(@"\$\{(\w+)\}")]
    private static partial Regex Reference();
}
