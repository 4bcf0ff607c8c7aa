using System.Collections;
using Microsoft.Extensions.Configuration;

namespace StreamEvt.Hosting;

/// <summary>
/// Sets options from a section that has the fields of the tool's config file. Letter case and dashes do not matter, so
/// <c>ReturnPeriod</c> is <c>return-period</c>. It uses no reflection, and refuses a field that it does not know.
/// </summary>
internal static class SectionReader
{
    private static readonly string[] OfMonitors = [.. MonitorSettings.All.Select(setting => setting.Name)];

    private static readonly string[] Known =
    [
        .. OfMonitors,
        .. SettingText.List("keys, covariate, direction, max-keys, expire, silence, state, checkpoint, threads"),
        .. SettingText.List("key, time, value, censored, topic, alerts-topic, backlog, portfolio"),
        .. SettingText.List(
            "webhook, webhook-format, webhook-authorization, kafka, mqtt, mqtt-username, mqtt-password"
        ),
        .. KafkaSettings.OnlyOfKafka,
        .. MqttSettings.OnlyOfMqtt,
    ];

    /// <exception cref="FormatException">A field is unknown, or its value is not valid.</exception>
    public static void Read(IConfiguration section, StreamEvtOptions options)
    {
        var fields = FieldsOf(section, Known);
        var settings = new RunSettings(
            name => fields.TryGetValue(name, out var field) ? ValuesOf(field) : [],
            PrefixOf(section),
            Variables()
        );
        ReadMonitors(settings, fields, options);
        ReadSources(settings, options);
        options.MaxKeys = settings.Count("max-keys") ?? options.MaxKeys;
        options.ExpireAfter = settings.Duration("expire");
        options.Silence = settings.Duration("silence");
        options.Engine = settings.Engine();
        options.Backlog = settings.Folder("backlog");
        if (settings.Webhook() is { } webhook)
        {
            options.Webhooks.Add(webhook);
        }
    }

    private static void ReadMonitors(
        RunSettings settings,
        Dictionary<string, IConfigurationSection> fields,
        StreamEvtOptions options
    )
    {
        Covariate[] covariates =
        [
            .. settings.All("covariate").Select(name => new Covariate(name)),
            .. settings.All("direction").Select(name => new Covariate(name) { IsDirection = true }),
        ];
        var general = TextsOf(fields);
        foreach (var path in settings.All("portfolio"))
        {
            options.Portfolios.Add(PortfolioFile.Read(path));
            general.TryAdd("preset", Names.Of(Preset.Prices));
        }

        options.Monitor = MonitorSettings.Build(general, settings.Label("")) with { Covariates = covariates };

        var rules = new List<KeyRule>();
        foreach (var rule in fields.GetValueOrDefault("keys")?.GetChildren() ?? [])
        {
            var own = FieldsOf(rule, ["match", .. OfMonitors]);
            var pattern = own.GetValueOrDefault("match")?.Value
                ?? throw new FormatException($"{rule.Path} needs a 'match' pattern.");
            var built = MonitorSettings.Build(MonitorSettings.Overlay(general, TextsOf(own)), PrefixOf(rule));
            rules.Add(new(pattern, built with { Covariates = covariates }));
        }

        options.MonitorOfKey = key => rules.Find(rule => rule.Matches(key))?.Options;
    }

    private static void ReadSources(RunSettings settings, StreamEvtOptions options)
    {
        var fields = settings.Fields(options.Monitor.Covariates);
        options.MqttFields = fields;
        options.Mqtt = settings.MqttConnection();
        if (options.Mqtt is not null)
        {
            options.MqttTopics = settings.Text("topic") is null ? null : settings.MqttSubscription();
            options.MqttAlertsTopic = settings.Text("alerts-topic");
        }

        if (settings.Text("kafka") is not null)
        {
            options.Kafka = settings.KafkaConnection();
            options.KafkaTopics = settings.KafkaOptions() with { Fields = fields };
        }
    }

    private static Dictionary<string, IConfigurationSection> FieldsOf(IConfiguration section, string[] known)
    {
        static bool AreAlike(string one, string other) =>
            one.Replace("-", "").Equals(other.Replace("-", ""), StringComparison.OrdinalIgnoreCase);

        var fields = new Dictionary<string, IConfigurationSection>();
        foreach (var field in section.GetChildren())
        {
            var name = Array.Find(known, one => AreAlike(one, field.Key))
                ?? throw new FormatException(
                    $"There is no setting {field.Path}. There are: {string.Join(", ", known)}."
                );

            // Providers overrule each other only where they spell a name alike.
            if (!fields.TryAdd(name, field))
            {
                throw new FormatException($"{field.Path} is also given as {fields[name].Key}. Spell it one way.");
            }
        }

        return fields;
    }

    private static Dictionary<string, string> TextsOf(Dictionary<string, IConfigurationSection> fields) =>
        fields
            .Where(field => OfMonitors.Contains(field.Key))
            .ToDictionary(field => field.Key, field => string.Join(',', ValuesOf(field.Value)));

    /// <summary>A value, the items of a list, or an object's pairs as <c>name=value</c>.</summary>
    private static string[] ValuesOf(IConfigurationSection field) =>
        field.Value is { } value
            ? [value]
            :
            [
                .. field
                    .GetChildren()
                    .Select(item => item.Key.All(char.IsAsciiDigit) ? $"{item.Value}" : $"{item.Key}={item.Value}"),
            ];

    private static string PrefixOf(IConfiguration section) =>
        section is IConfigurationSection named ? $"{named.Path}:" : "";

    private static Dictionary<string, string> Variables() =>
        Environment
            .GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .ToDictionary(variable => $"{variable.Key}", variable => $"{variable.Value}");
}
