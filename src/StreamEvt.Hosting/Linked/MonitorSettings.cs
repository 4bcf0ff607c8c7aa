using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using static StreamEvt.SettingText;

namespace StreamEvt;

/// <summary>Turns named settings into options.</summary>
internal static class MonitorSettings
{
    public static readonly MonitorSetting[] All =
    [
        new(
            "preset",
            Forms<Preset>(),
            "The kind of series: leaks is a sensor beside a source, and raw is steady values. Default: sensor.",
            (options, _) => options
        ),
        new(
            "risk",
            "p,p",
            "Chances per reading of passing each level. Default: 0.001,0.0001; for returns and prices 0.01,0.001.",
            (options, text) => options with { Risks = ParseRisks(text) }
        ),
        new("return-period", "30d,1y", "Mean times between exceedances, in place of --risk.", (options, text) =>
            options with
            {
                Risks = ParsePeriods(text),
            }
        ),
        new("tail", Forms<Tail>(), "Which extremes are watched. Default: upper.", (options, text) =>
            options with
            {
                Tail = Names.Parse<Tail>(text),
            }
        ),
        new(
            "judges",
            "surprise,size,sustained",
            "What may open an episode. Default: all three for sensors, and otherwise surprise.",
            WithJudges
        ),
        new("model", Forms<Model>(), "The model of the tail. Default: pot.", (options, text) =>
            options with
            {
                Model = Names.Parse<Model>(text),
            }
        ),
        new("window", "5000|90d", "How far back the model looks.", (options, text) =>
            options with
            {
                Window = Extent.Parse(text),
            }
        ),
        new(
            "block",
            "1d|24",
            "Watches the maxima of blocks this long; 1 says that readings are maxima already. "
                + "Default: 1d for the AR models.",
            (options, text) => options with { Block = Extent.Parse(text) }
        ),
        new(
            "year-start",
            "month",
            "The month in which yearly blocks begin: 10 gives water years. Default: 1.",
            (options, text) => options with { YearStart = ParseCount(text) }
        ),
        new(
            "bandwidth",
            "3800|90d|adaptive|cv",
            "For adaptive-pareto: the kernel's reach, or one of the paper's rules. Default: chosen by prediction.",
            (options, text) => options with { AdaptivePareto = WithBandwidth(options.AdaptivePareto, text) }
        ),
        new("kernel", Forms<Kernel>(), "For adaptive-pareto. Default: truncated-gaussian.", (options, text) =>
            options with
            {
                AdaptivePareto = options.AdaptivePareto with { Kernel = Names.Parse<Kernel>(text) },
            }
        ),
        new(
            "variant",
            Forms<ParetoVariant>(),
            "For adaptive-pareto: lines in time, or the paper's constants. Default: local-linear.",
            (options, text) =>
                options with
                {
                    AdaptivePareto = options.AdaptivePareto with { Variant = Names.Parse<ParetoVariant>(text) },
                }
        ),
        new(
            "k-rule",
            "name",
            $"A rule for where the tail starts: {string.Join(", ", ThresholdRule.All)}.",
            (options, text) => options with { ThresholdRule = ThresholdRule.Named(text) }
        ),
        new(
            "fit-test",
            "smooth|none",
            "For pot: makes the status poor-fit while the test rejects the fit. Default: none.",
            (options, text) => options with { TestsFit = ParseFitTest(text) }
        ),
        new("baseline", "100|4d", "The span of the sensor baseline.", (options, text) =>
            options with
            {
                Baseline = Extent.Parse(text),
            }
        ),
        new(
            "season",
            "auto|none|1d,7d,1y",
            "The cycles that levels may follow. Default: auto, which is none for raw and leaks, and trading hours for prices and returns.",
            WithSeasons
        ),
        new(
            "horizon",
            "10",
            "For prices and returns: judges the loss over this many readings, by levels from their start. Default: 1.",
            (options, text) => options with { Horizon = ParseCount(text) }
        ),
        new(
            "volatility",
            Forms<Volatility>(),
            "For prices and returns: whether its speed and asymmetry are learnt. Default: fitted; fixed with --season none.",
            (options, text) => options with { Volatility = Names.Parse<Volatility>(text) }
        ),
        new("limit", "value", "A fixed limit, such as a legal one, that always alerts.", WithLimit),
        new(
            "range",
            "low,high",
            "Physical bounds: values outside are rejected, and levels stay inside. One may be left empty.",
            WithRange
        ),
        new(
            "quiet",
            "30min|5",
            "How long values must be normal before an episode closes. Default: 5 readings; 30min for leaks and sites.",
            WithQuiet
        ),
        new("site", "name", "Makes the series one site: a plume that passes several of them is one episode.", WithSite),
        new("min-rise", "value", "The least rise above the baseline that is worth an alert.", (options, text) =>
            options with
            {
                MinRise = ParseNumber(text),
            }
        ),
        new(
            "on-shift",
            Forms<OnShift>(),
            "A lasting shift becomes normal, or keeps its alert open. Default: adapt.",
            (options, text) => options with { OnShift = Names.Parse<OnShift>(text) }
        ),
        new(
            "lateness",
            "10min",
            "How long a reading waits for earlier ones, by its series' later times. Default: 0.",
            (options, text) => options with { Lateness = ParseDuration(text) }
        ),
        new(
            "saturation",
            "value",
            "The instrument's upper limit: values at or above it are censored.",
            (options, text) => options with { Saturation = ParseNumber(text) }
        ),
        new(
            "emit",
            "alerts,episodes,estimates,readings,exceedances,top",
            "Which records are written. Default: alerts.",
            (options, text) => options with { Emit = ParseKinds(text) }
        ),
        new("k", "count", "How many values a top record holds. Default: 10.", (options, text) =>
            options with
            {
                TopCount = ParseCount(text),
            }
        ),
    ];

    /// <exception cref="FormatException">
    /// A value is not valid. The message starts with <paramref name="prefix"/> and the setting's name.
    /// </exception>
    public static MonitorOptions Build(IReadOnlyDictionary<string, string> settings, string prefix)
    {
        if (settings.ContainsKey("risk") && settings.ContainsKey("return-period"))
        {
            throw new FormatException($"Give {prefix}risk or {prefix}return-period, not both.");
        }

        var preset = settings.TryGetValue("preset", out var presetName)
            ? Named($"{prefix}preset", () => Names.Parse<Preset>(presetName))
            : Preset.Sensor;
        var options = MonitorOptions.For(preset);
        foreach (var setting in All)
        {
            if (settings.TryGetValue(setting.Name, out var text))
            {
                options = Named(prefix + setting.Name, () => setting.Apply(options, text));
            }
        }

        if (preset == Preset.Leaks && options.Model != Model.Pot)
        {
            throw new FormatException($"{prefix}model: the leaks preset has a model of its own.");
        }

        return Named($"{prefix}horizon", () => Validated(options));
    }

    public static bool IsRisk(string name) => name is "risk" or "return-period";

    public static Risk[] ParseRisks(string text) => [.. List(text).Select(ParseRisk)];

    public static Risk[] ParsePeriods(string text) => [.. List(text).Select(ParsePeriod)];

    private static Risk ParseRisk(string text) =>
        text.EndsWith('%')
            ? throw new FormatException(
                $"'{text}' is not a number. Give the chance of passing the level: 0.01 for 99%."
            )
            : Risk.Of(ParseNumber(text));

    private static Risk ParsePeriod(string text)
    {
        var period = Extent.Parse(text);
        var mayMeanMonths = text is [.., not ('m' or 'M'), 'm' or 'M'] && period.Duration <= TimeSpan.FromMinutes(12);
        return mayMeanMonths
            ? throw new FormatException(
                $"'{text}' could be minutes or months. Write {text[..^1]}min or {text[..^1]}mo."
            )
            : Risk.OnceIn(period);
    }

    /// <summary>Either way of giving risks in a pattern's own settings overrules both in the general ones.</summary>
    public static Dictionary<string, string> Overlay(
        IReadOnlyDictionary<string, string> general,
        Dictionary<string, string> own
    )
    {
        var hasOwnRisks = own.Keys.Any(IsRisk);
        bool IsOverruled(string setting) => own.ContainsKey(setting) || (hasOwnRisks && IsRisk(setting));

        return general.Where(setting => !IsOverruled(setting.Key)).Concat(own).ToDictionary();
    }

    public static AdaptiveParetoOptions WithBandwidth(AdaptiveParetoOptions options, string text)
    {
        var namesARule = text.Length > 0 && char.IsLetter(text[0]);
        if (namesARule)
        {
            return options with { Rule = Names.Parse<BandwidthRule>(text) };
        }

        return options with
        {
            Bandwidth = Extent.Parse(text),
        };
    }

    private static MonitorOptions Validated(MonitorOptions options)
    {
        options.Validate();
        return options;
    }

    private static MonitorOptions WithJudges(MonitorOptions options, string text) =>
        options with
        {
            Judges = List(text).Aggregate(Judge.None, (all, name) => all | Names.Parse<Judge>(name)),
        };

    private static MonitorOptions WithSeasons(MonitorOptions options, string text) =>
        options with
        {
            Seasons = text.Trim().ToLowerInvariant() switch
            {
                "auto" => null,
                "none" => [],
                _ => [.. List(text).Select(Extent.Parse)],
            },
        };

    private static MonitorOptions WithLimit(MonitorOptions options, string text) =>
        options with
        {
            Limit = ParseNumber(text),
        };

    private static MonitorOptions WithQuiet(MonitorOptions options, string text) =>
        options with
        {
            Quiet = Extent.Parse(text),
        };

    private static MonitorOptions WithSite(MonitorOptions options, string text) => options with { Site = text };

    private static MonitorOptions WithRange(MonitorOptions options, string text)
    {
        static double End(string end, double open) => end.TrimStart('-', '+') is "" or "inf" ? open : ParseNumber(end);
        return List(text) is [var low, var high]
            ? options with
            {
                Range = new(End(low, double.NegativeInfinity), End(high, double.PositiveInfinity)),
            }
            : throw new FormatException("give two bounds, such as 0,100.");
    }

    private static Emit ParseKinds(string text) =>
        List(text).Aggregate(Emit.None, (all, name) => all | Names.Parse<Emit>(name));

    private static bool ParseFitTest(string text) =>
        text switch
        {
            "smooth" => true,
            "none" => false,
            _ => throw new FormatException($"'{text}' is not one of smooth, none."),
        };
}
