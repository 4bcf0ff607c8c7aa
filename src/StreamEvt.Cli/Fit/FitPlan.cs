using System.Globalization;
using StreamEvt.Analysis;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>What the flags of <c>fit</c> ask for, checked before any file is read.</summary>
internal sealed class FitPlan
{
    private static readonly string[] MaximaMethods = ["gev-ml", "gev-pwm", "gumbel-ml", "gumbel-pwm"];
    private static readonly string[] ModelMethods = ["adaptive-pareto", "gumbel-ar", "gev-ar"];
    private static readonly string[] Methods =
    [
        .. TailEstimator.All.Select(estimator => estimator.Name),
        "yun",
        .. MaximaMethods,
        .. ModelMethods,
    ];
    private static readonly string[] ThresholdFlags = ["k", "threshold", "k-rule"];

    // Empty for the first page, which sets all the tail estimators side by side.
    private readonly string method;

    // A bandwidth below 1 is a share of the sample, as in the paper, and becomes a count once the sample is read.
    private readonly double? bandwidthShare;
    private readonly TailOptions tailOptions;
    private readonly TermOptions terms;
    private readonly FitAdvice advice;
    private readonly double[] askedValues;
    private readonly int grid;
    private readonly bool hasBlock;
    private readonly bool hasRisks;

    // Whether a level is passed by so many events in a period, and not by a share of the values.
    private readonly bool countsEvents;

    // Whether the tail is fitted as it is, with no look for clusters or trend.
    private readonly bool isPlain;

    public FitPlan(Flags flags, Action<double> progress)
    {
        method = ReadMethod(flags);
        bandwidthShare = AsShare(flags.Text("bandwidth"));
        Options = ReadOptions(flags);
        tailOptions = new()
        {
            Estimator = ReadEstimator(flags),
            K = flags.Count("k", least: 0),
            Threshold = flags.Number("threshold"),
            Rule = Options.ThresholdRule,
            Decluster = flags.Get("decluster", Extent.Parse),
            Resampling = new()
            {
                Seed = flags.Count("seed", least: 0) ?? 1,
                Count = flags.Count("resamples", least: 10) ?? 100,
                Run = (parts, work) => Parallel.For(0, parts, work),
                Progress = progress,
            },
        };
        askedValues = Numbers(flags, "probability-of") ?? [];
        grid = flags.Count("grid", most: 100_000) ?? 100;
        terms = TermFlags.Read(flags, Options);
        advice = new(flags.Has);
        hasBlock = flags.Has("block");

        // Losses keep the risks of their presets, which are those of value at risk.
        var hasPeriods = flags.Has("return-period");
        var isStartGiven = ThresholdFlags.Any(flags.Has);
        var isByLikelihood = method is "" or "gpd-ml";
        hasRisks = hasPeriods || flags.Has("risk") || Options.TakesLosses;
        isPlain = !isByLikelihood || (isStartGiven && !hasPeriods && TermFlags.Asked(flags) is null);
        countsEvents = hasPeriods || (!isPlain && (!hasRisks || flags.Has("decluster")));
        if (TermFlags.Asked(flags) is { } asked && !isByLikelihood && method is not ("gev-ml" or "gumbel-ml"))
        {
            throw new UsageException($"--{asked} needs a fit by likelihood: gpd-ml, gev-ml or gumbel-ml.");
        }
    }

    public MonitorOptions Options { get; }

    public bool NeedsTimes =>
        Options.NeedsTimes
        || terms.Date is not null
        || tailOptions.Decluster?.Duration is not null
        || terms.Seasons?.Any(period => period.Duration is not null) == true;

    public static void AddFlags(Subcommand command)
    {
        command.AddFlag(
            "method",
            "name",
            $"One of {string.Join(", ", Methods)}. "
                + "Default: gpd-ml, with the other tail estimators beside it; gev-ml with --block."
        );
        command.AddFlag("k", "count", "How many of the largest values form the tail.");
        command.AddFlag("threshold", "value", "Where the tail starts.");
        command.AddFlag(
            "decluster",
            "5|3d",
            "The lull that parts two events: so many values in a row within the threshold, or so long. Default: found."
        );
        command.AddFlag(
            "return-period",
            "10y,100y",
            "Mean times between events. Default: two that suit the length of the record."
        );
        command.AddFlag("risk", "p,p", "Chances that one value passes each level, in place of --return-period.");
        TermFlags.Add(command);
        command.AddFlag("probability-of", "value,value", "Also gives the chance of passing each of these values.");
        command.AddFlag(
            "preset",
            SettingText.Forms<Preset>(),
            "Analyses rises over a baseline, losses, or the values as they are. Default: raw."
        );
        MonitorFlags.Add(
            command,
            except:
            [
                "preset",
                "risk",
                "return-period",
                "model",
                "window",
                "min-rise",
                "on-shift",
                "lateness",
                "emit",
                "k",
                "fit-test",
                "judges",
                "season",
                "limit",
                "range",
                "quiet",
                "site",
                "horizon",
                "volatility",
                PortfolioFlags.Name,
            ]
        );
        command.AddFlag("grid", "count", "For adaptive-pareto: how many estimates the curve has. Default: 100.");
        command.AddFlag("yun", "u,v", "For yun: the factors of the ranks k, uk, vk and uvk. Default: 2,2.");
        command.AddFlag("seed", "number", "For the bootstrap rules. Default: 1.");
        command.AddFlag("resamples", "count", "For the bootstrap rules. Default: 100.");
    }

    /// <summary>How the readings of one series are prepared.</summary>
    public SeriesOptions Preparation(List<Reading> readings) =>
        Options.IsAutoregressive && !hasBlock
            ? SeriesOptions.From(Options with { Block = ArAnalysis.UsualBlock(readings) })
            : SeriesOptions.From(Options);

    public FitResult Run(PreparedSeries series)
    {
        if (Options.IsAutoregressive)
        {
            return new ArResult(
                ArAnalysis.Of(series, new() { IsGumbel = Options.Model == Model.GumbelAr }),
                Options.Risks
            );
        }

        if (MaximaMethods.Contains(method))
        {
            var isGumbel = method.StartsWith("gumbel", StringComparison.Ordinal);
            var by = method.EndsWith("pwm", StringComparison.Ordinal)
                ? MaximaMethod.WeightedMoments
                : MaximaMethod.Likelihood;
            var maxima = MaximaAnalysis.Of(
                series,
                new()
                {
                    Method = by,
                    IsGumbel = isGumbel,
                    Terms = terms,
                }
            );
            return new MaximaResult(maxima, Options.Risks, askedValues, advice);
        }

        if (Options.Model == Model.AdaptivePareto)
        {
            var pareto = ParetoOptions(series.Readings.Count);
            var moving = MovingTailAnalysis.Of(series, new() { AdaptivePareto = pareto, Grid = grid });
            return new MovingTailResult(moving, Options.Risks, pareto, advice);
        }

        if (isPlain)
        {
            var tail = TailAnalysis.Of(series, tailOptions with { FindsClusters = countsEvents });
            return new TailResult(tail, Options.Risks, askedValues, countsEvents, advice);
        }

        var events = EventAnalysis.Of(
            series,
            new()
            {
                Tail = tailOptions,
                Terms = terms,
                CountsValues = !countsEvents,
            }
        );
        return new EventResult(
            events,
            hasRisks ? Options.Risks : series.UsualPeriods,
            askedValues,
            !countsEvents,
            advice
        );
    }

    private static string ReadMethod(Flags flags)
    {
        if (ThresholdFlags.Count(flags.Has) > 1)
        {
            throw new UsageException("Give only one of --k, --threshold and --k-rule.");
        }

        var tailFlag = ThresholdFlags.Append("decluster").FirstOrDefault(flags.Has);
        if (!flags.Has("method"))
        {
            return flags.Has("block") && tailFlag is null ? "gev-ml" : "";
        }

        var method = flags.Choice("method", Methods);
        var takesNoThreshold = MaximaMethods.Contains(method) || ModelMethods.Contains(method);
        return tailFlag is not null && takesNoThreshold
            ? throw new UsageException($"--{tailFlag} does not apply to {method}.")
            : method;
    }

    private static double? AsShare(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var number) && number is > 0 and < 1 ? number : null;

    private static double[]? Numbers(Flags flags, string name)
    {
        if (flags.Text(name) is not { } text)
        {
            return null;
        }

        double[] Parse() => Array.ConvertAll(SettingText.List(text), SettingText.ParseNumber);
        return Flags.Checked(() => SettingText.Named($"--{name}", Parse));
    }

    /// <summary>The settings that <c>fit</c> shares with the monitor, with its own defaults.</summary>
    private MonitorOptions ReadOptions(Flags flags)
    {
        string[] readHere = bandwidthShare is null ? ["k"] : ["k", "bandwidth"];
        var options = new MonitorFlags(flags, Preset.Raw, readHere).General;
        if (ModelMethods.Contains(method))
        {
            options = options with { Model = Names.Parse<Model>(method) };
        }

        if (options.IsAutoregressive && options.Block is null)
        {
            options = options with { Block = Extent.Of(1) };
        }

        if (MaximaMethods.Contains(method) && !flags.Has("risk") && !flags.Has("return-period"))
        {
            options = options with { Risks = [Risk.Of(0.1), Risk.Of(0.01), Risk.Of(0.001)] };
        }

        return options;
    }

    private TailEstimator? ReadEstimator(Flags flags)
    {
        var factors = Numbers(flags, "yun") ?? [2, 2];
        var isYun = method == "yun" || (method == "pickands" && flags.Has("yun"));
        if (!isYun)
        {
            return TailEstimator.All.FirstOrDefault(known => known.Name == method);
        }

        return factors is [var u, var v]
            ? Flags.Checked(() => TailEstimator.Yun(u, v))
            : throw new UsageException("--yun: give two factors, such as 2,3.");
    }

    private AdaptiveParetoOptions ParetoOptions(int sampleSize)
    {
        if (bandwidthShare is not { } share)
        {
            return Options.AdaptivePareto;
        }

        var bandwidth = Extent.Of(Math.Max(1, (int)Math.Round(share * sampleSize)));
        return Flags.Checked(() => Options.AdaptivePareto with { Bandwidth = bandwidth });
    }
}
