using System.Text.Json;

namespace StreamEvt.Cli;

/// <summary>
/// A config file: a JSON object whose fields are the command line's flags, and whose <c>keys</c> list gives the keys
/// that match a pattern monitor settings of their own.
/// </summary>
internal sealed class Configuration
{
    private static readonly JsonDocumentOptions Syntax = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
    };

    private readonly List<(string Pattern, Dictionary<string, string> Settings)> rules = [];
    private readonly string name;

    /// <exception cref="FormatException">
    /// The text is not such a file. The message starts with <paramref name="name"/>.
    /// </exception>
    public Configuration(string text, string name, IReadOnlyCollection<string> knownFlags)
    {
        this.name = name;
        try
        {
            using var document = JsonDocument.Parse(text, Syntax);
            foreach (var field in Fields(document.RootElement).Where(field => field.Name != "$schema"))
            {
                if (field.Name == "keys")
                {
                    ReadRules(field.Value);
                }
                else
                {
                    Flags[Known(field.Name, knownFlags)] = Texts(field);
                }
            }
        }
        catch (JsonException error)
        {
            var message = error.LineNumber is { } line
                ? $"{name}, line {line + 1}: this is not valid JSON."
                : $"{name}: {error.Message}";
            throw new FormatException(message, error);
        }
    }

    /// <summary>The values of the flags that the file sets.</summary>
    public Dictionary<string, string[]> Flags { get; } = [];

    /// <summary>Whether a pattern makes its keys a site.</summary>
    public bool HasSites => rules.Exists(rule => rule.Settings.ContainsKey("site"));

    /// <summary>The options of each pattern, in order, laid over the general settings.</summary>
    /// <exception cref="FormatException">A setting is not valid.</exception>
    public List<KeyRule> Rules(IReadOnlyDictionary<string, string> general, IReadOnlyList<Covariate> covariates)
    {
        KeyRule Build(string pattern, Dictionary<string, string> own)
        {
            var settings = MonitorSettings.Overlay(general, own);
            return new(
                pattern,
                SettingText.Named($"{name}, keys '{pattern}'", () =>
                    MonitorSettings.Build(settings, "") with
                    {
                        Covariates = CovariateSubsets.Choose(covariates, own),
                    }
                )
            );
        }

        return rules.ConvertAll(rule => Build(rule.Pattern, rule.Settings));
    }

    /// <summary>Those of the covariates that each pattern chooses, in order.</summary>
    /// <exception cref="FormatException">A pattern names another.</exception>
    public List<(string Pattern, Covariate[] Covariates)> CovariatesByPattern(IReadOnlyList<Covariate> all)
    {
        Covariate[] Choose(string pattern, Dictionary<string, string> own) =>
            SettingText.Named($"{name}, keys '{pattern}'", () => CovariateSubsets.Choose(all, own));

        return rules.ConvertAll(rule => (rule.Pattern, Choose(rule.Pattern, rule.Settings)));
    }

    private JsonElement.ObjectEnumerator Fields(JsonElement element) =>
        element.ValueKind == JsonValueKind.Object
            ? element.EnumerateObject()
            : throw new FormatException($"{name}: settings are a JSON object, and one here is not.");

    private string Known(string field, IEnumerable<string> known) =>
        known.Contains(field)
            ? field
            : throw new FormatException(
                $"{name}: there is no setting '{field}' at this place. There are: {string.Join(", ", known)}."
            );

    private string[] Texts(JsonProperty field) =>
        field.Value.ValueKind switch
        {
            JsonValueKind.Array => [.. field.Value.EnumerateArray().Select(item => Text(field.Name, item))],
            JsonValueKind.Object =>
            [
                .. field.Value.EnumerateObject().Select(pair => $"{pair.Name}={Text(field.Name, pair.Value)}"),
            ],
            _ => [Text(field.Name, field.Value)],
        };

    private string Text(string field, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString() ?? "",
            JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
            _ => throw new FormatException($"{name}: '{field}' takes text, a number or a list of them."),
        };

    private void ReadRules(JsonElement list)
    {
        if (list.ValueKind != JsonValueKind.Array)
        {
            throw new FormatException(
                $"{name}: 'keys' is a list of objects, each with a 'match' pattern such as \"ch4-*\"."
            );
        }

        string[] known =
        [
            "match",
            "covariate",
            "direction",
            .. MonitorSettings.All.Select(setting => setting.Name).Where(setting => setting != "emit"),
        ];
        foreach (var rule in list.EnumerateArray())
        {
            var settings = Fields(rule)
                .ToDictionary(field => Known(field.Name, known), field => string.Join(',', Texts(field)));
            if (!settings.Remove("match", out var pattern))
            {
                throw new FormatException($"{name}: each entry of 'keys' needs a 'match' pattern.");
            }

            rules.Add((pattern, settings));
        }
    }
}
