using System.Globalization;
using StreamEvt.Analysis;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;

namespace StreamEvt.Cli;

/// <summary>What the flags of <c>fit</c> ask for, checked before any file is read.</summary>
internal sealed class FitPlan
{
    private static readonly string[] MovingMethods = ["adaptive-pareto", "gumbel-ar", "gev-ar"];
    private static readonly string[] Methods =
    [
        .. TailEstimator.All.Select(estimator => estimator.Name),
        "yun",
        .. MaximaResult.Methods,
        .. MovingMethods,
    ];
    private static readonly string[] ThresholdFlags = ["k", "threshold", "k-rule"];

    private readonly string? method;
    private readonly TailQuestion question;
    private readonly double[] values;
    private readonly double? bandwidthShare;
    private readonly int grid;

    public FitPlan(Flags flags, Action<double> progress)
    {
        if (ThresholdFlags.Count(flags.Has) > 1)
        {
            throw new UsageException("Give only one of --k, --threshold and --k-rule.");
        }

        var thresholded = ThresholdFlags.Append("decluster").FirstOrDefault(flags.Has);
        method =
            flags.Has("method") ? flags.Choice("method", Methods)
            : flags.Has("block") && thresholded is null ? "gev-ml"
            : null;
        var ofMaxima = MaximaResult.Methods.Contains(method);
        if (thresholded is not null && (ofMaxima || MovingMethods.Contains(method)))
        {
            throw new UsageException($"--{thresholded} does not apply to {method}.");
        }

        // A bandwidth below 1 is a share of the sample, as in the paper, and becomes a count once the sample is read.
        bandwidthShare =
            double.TryParse(flags.Text("bandwidth"), CultureInfo.InvariantCulture, out var number)
            && number is > 0 and < 1
                ? number
                : null;
        Options = new MonitorFlags(flags, Preset.Raw, bandwidthShare is null ? ["k"] : ["k", "bandwidth"]).General;
        if (MovingMethods.Contains(method))
        {
            Options = Options with { Model = Names.Parse<Model>(method ?? "") };
        }

        if (Options.IsAutoregressive && Options.Block is null)
        {
            Options = Options with { Block = Extent.Of(1) };
        }

        if (ofMaxima && !flags.Has("risk") && !flags.Has("return-period"))
        {
            Options = Options with { Risks = [Risk.Of(0.1), Risk.Of(0.01), Risk.Of(0.001)] };
        }

        var factors = flags.Text("yun") is { } text ? Numbers("yun", text) : [2, 2];
        var estimator =
            method == "yun" || (method == "pickands" && flags.Has("yun"))
                ? factors is [var u, var v]
                    ? Flags.Checked(() => TailEstimator.Yun(u, v))
                    : throw new UsageException("--yun: give two factors, such as 2,3.")
                : TailEstimator.All.FirstOrDefault(known => known.Name == method);
        question = new(
            estimator,
            flags.Count("k", least: 0),
            flags.Number("threshold"),
            Options.ThresholdRule,
            flags.Count("decluster")
        )
        {
            Resampling = new Resampling
            {
                Seed = flags.Count("seed", least: 0) ?? 1,
                Count = flags.Count("resamples", least: 10) ?? 100,
                Run = (parts, work) => Parallel.For(0, parts, work),
                Progress = progress,
            },
        };
        (values, grid) = (
            flags.Text("probability-of") is { } asked ? Numbers("probability-of", asked) : [],
            flags.Count("grid", most: 100_000) ?? 100
        );
    }

    public MonitorOptions Options { get; }

    public static void AddFlags(Subcommand command)
    {
        command.AddFlag(
            "method",
            "name",
            $"One of {string.Join(", ", Methods)}. Default: all the tail estimators side by side; gev-ml with --block."
        );
        command.AddFlag("k", "count", "How many of the largest values form the tail.");
        command.AddFlag("threshold", "value", "Where the tail starts.");
        command.AddFlag(
            "decluster",
            "run",
            "Fits only the peak of each cluster. A cluster ends with this many values in a row within the threshold."
        );
        command.AddFlag("probability-of", "value,value", "Also gives the chance of passing each of these values.");
        command.AddFlag(
            "preset",
            MonitorSettings.Forms<Preset>(),
            "Analyses rises over a baseline, losses, or the values as they are. Default: raw."
        );
        MonitorFlags.Add(
            command,
            except: ["preset", "model", "window", "min-rise", "on-shift", "lateness", "emit", "k", "fit-test"]
        );
        command.AddFlag("grid", "count", "For adaptive-pareto: how many estimates the curve has. Default: 100.");
        command.AddFlag("yun", "u,v", "For yun: the factors of the ranks k, uk, vk and uvk. Default: 2,2.");
        command.AddFlag("seed", "number", "For the bootstrap rules. Default: 1.");
        command.AddFlag("resamples", "count", "For the bootstrap rules. Default: 100.");
    }

    public FitResult Run(PreparedSeries series)
    {
        if (Options.IsAutoregressive)
        {
            return new ArResult(series, Options.Risks, Options.Model);
        }

        if (MaximaResult.Methods.Contains(method))
        {
            return new MaximaResult(series, Options.Risks, values, method ?? "");
        }

        if (Options.Model != Model.AdaptivePareto)
        {
            return new TailResult(series, Options.Risks, values, question);
        }

        var moving = bandwidthShare is { } share
            ? Flags.Checked(() =>
                Options.AdaptivePareto with
                {
                    Bandwidth = Extent.Of(Math.Max(1, (int)Math.Round(share * series.Readings.Count))),
                }
            )
            : Options.AdaptivePareto;
        return new MovingTailResult(series, Options.Risks, moving, grid);
    }

    private static double[] Numbers(string flag, string text) =>
        Flags.Checked(() =>
            MonitorSettings.Named($"--{flag}", () =>
                Array.ConvertAll(MonitorSettings.List(text), MonitorSettings.ParseNumber)
            )
        );
}
