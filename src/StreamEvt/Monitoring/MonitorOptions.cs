using StreamEvt.Conditioning;
using StreamEvt.Estimators;
using StreamEvt.Seasons;
using StreamEvt.TailModels;
using StreamEvt.Thresholds;

namespace StreamEvt;

/// <summary>The settings of a monitor. Start from a preset, and change it with <c>with</c>.</summary>
public sealed record MonitorOptions
{
    private readonly Emit? emit;
    private readonly int? topCount;

    private MonitorOptions(Preset preset, double risk, double rarer)
    {
        Preset = preset;
        Judges = preset == Preset.Sensor ? Judge.Surprise | Judge.Size | Judge.Sustained : Judge.Surprise;
        Risks = [Risk.Of(risk), Risk.Of(rarer)];
    }

    /// <summary>For drifting measurements, at risks 0.001 and 0.0001.</summary>
    public static MonitorOptions Sensor { get; } = new(Preset.Sensor, 0.001, 0.0001);

    /// <summary>For financial returns, at risks 0.01 and 0.001.</summary>
    public static MonitorOptions Returns { get; } = new(Preset.Returns, 0.01, 0.001);

    /// <summary>For prices, at risks 0.01 and 0.001.</summary>
    public static MonitorOptions Prices { get; } = new(Preset.Prices, 0.01, 0.001);

    /// <summary>For steady series, at risks 0.001 and 0.0001.</summary>
    public static MonitorOptions Raw { get; } = new(Preset.Raw, 0.001, 0.0001);

    /// <summary>For plumes over a quiet background, at risks 0.001 and 0.0001 in plume-free air. It has a model of its own.</summary>
    public static MonitorOptions Leaks { get; } = new(Preset.Leaks, 0.001, 0.0001);

    /// <summary>The kind of series.</summary>
    public Preset Preset { get; }

    /// <summary>
    /// One to 16 risks, all chances or all return periods in time. They are kept largest first: that one opens an
    /// alert, and the others escalate it.
    /// </summary>
    public IReadOnlyList<Risk> Risks
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            Require(
                value.Count is >= 1 and <= 16 && !value.Contains(default),
                "A monitor needs 1 to 16 risks, each made with Risk.Of or Risk.OnceIn."
            );
            Require(
                value.All(risk => risk.Period is null) || value.All(risk => risk.Period is not null),
                "Risks must be all chances or all durations."
            );
            field =
            [
                .. value
                    .Distinct()
                    .OrderByDescending(risk => risk.Probability ?? -risk.Period.GetValueOrDefault().Ticks),
            ];
        }
    }

    /// <summary>Which extremes are watched. The default is the upper tail.</summary>
    public Tail Tail { get; init; }

    /// <summary>What may open an episode. The default is all three judges for sensors, and otherwise surprise.</summary>
    public Judge Judges { get; init; }

    /// <summary>The model of the tail. The default is peaks over a threshold.</summary>
    public Model Model { get; init; }

    /// <summary>A tail model of your own, in place of <see cref="Model"/>.</summary>
    public Stage<TailModel>? TailModel { get; init; }

    /// <summary>A conditioner of your own, in place of the preset's.</summary>
    public Stage<Conditioner>? Conditioner { get; init; }

    /// <summary>How far back the model looks: a duration, or 100 to 10 million values. Null is 5,000, or 500 horizons if that is more, or 20,000 for adaptive Pareto.</summary>
    public Extent? Window
    {
        get;
        init =>
            field = Require(
                value,
                value?.Count is null or (>= 100 and <= 10_000_000),
                "A window holds 100 to 10,000,000 values."
            );
    }

    /// <summary>The span of the sensor preset's baseline: a duration, or at least 5 values. Null is 100, 30 for leaks, or 50 blocks for the AR models.</summary>
    public Extent? Baseline
    {
        get;
        init => field = Require(value, value?.Count is null or >= 5, "A baseline spans at least 5 values.");
    }

    /// <summary>
    /// The length of the blocks whose extremes are watched in place of the readings; 1 says that readings are maxima
    /// already. Risks, windows and spans then count blocks. Null is a day for the AR models, and no blocks for the others.
    /// </summary>
    public Extent? Block
    {
        get;
        init =>
            field = Require(
                value,
                value != default(Extent),
                "A block is made with Extent.Of, Extent.Months or Extent.Parse."
            );
    }

    /// <summary>The month, from 1 to 12, in which yearly blocks begin: 10 gives water years. The default is January.</summary>
    public int YearStart
    {
        get;
        init => field = Windows.BlockMaxima.CheckMonth(value);
    } = 1;

    /// <summary>For peaks over a threshold: a rule that chooses among the top 7% or so of the window. Null, or a rule that fails, takes the top 5%.</summary>
    public ThresholdRule? ThresholdRule { get; init; }

    /// <summary>For peaks over a threshold: whether the status is <see cref="TailStatus.PoorFit"/> while the smooth test rejects the fit at the 1% level.</summary>
    public bool TestsFit { get; init; }

    /// <summary>The settings of the adaptive Pareto model.</summary>
    public AdaptiveParetoOptions AdaptivePareto { get; init; } = new();

    /// <summary>
    /// The periods of up to 8 cycles that the baseline and the spread may follow; empty for none. Each is used only as
    /// far as the readings show it. Null is a day, a week and a year, none for raw series and leaks, and for losses the
    /// market's hours and gaps, which any other setting but an empty one keeps.
    /// </summary>
    public IReadOnlyList<Extent>? Seasons
    {
        get;
        init
        {
            Require(
                value is null || (value.Count <= 8 && !value.Contains(default)),
                "There are up to 8 seasons, each made with Extent.Of or Extent.Parse."
            );
            Require(
                value is null || value.All(period => period.Count is null or >= 3),
                "A season spans at least 3 readings."
            );
            field = value is null ? null : [.. value.Distinct()];
        }
    }

    /// <summary>Up to 16 quantities that levels depend on, in the order of each reading's <see cref="Reading.Covariates"/>.</summary>
    public IReadOnlyList<Covariate> Covariates
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            Require(value.Count <= 16, "There are up to 16 covariates.");
            field = [.. value];
        }
    } = [];

    /// <summary>The least distance from the baseline that is worth an alert, in the unit of the values. It does not change the levels.</summary>
    public double MinRise
    {
        get;
        init => field = Require(value, value is >= 0 and < double.PositiveInfinity, "The least rise is zero or more.");
    }

    /// <summary>
    /// A fixed limit, such as a legal one. A value above it always alerts, during warm-up too; one below it, if only
    /// the lower tail is watched.
    /// </summary>
    public double? Limit
    {
        get;
        init => field = Require(value, value is null || double.IsFinite(value.Value), "The limit is a finite number.");
    }

    /// <summary>Physical bounds. Readings outside them are rejected, and levels stay inside.</summary>
    public ValueRange? Range
    {
        get;
        init => field = Require(value, value != default(ValueRange), "A range is made with its two ends.");
    }

    /// <summary>
    /// How long values must be normal before an episode closes. Null is 5 readings, and 30 minutes for leaks and for
    /// sites, or 30 readings where those have no times.
    /// </summary>
    public Extent? Quiet
    {
        get;
        init =>
            field = Require(value, value != default(Extent), "A quiet time is made with Extent.Of or Extent.Parse.");
    }

    /// <summary>
    /// In a <see cref="MonitorSet"/>, the series with the same site share their episodes: a plume that passes several
    /// is one episode, whose key is the site. Their readings must arrive together, in time order.
    /// </summary>
    public string? Site
    {
        get;
        init => field = Require(value, value is null or [_, ..], "A site's name is not empty.");
    }

    /// <summary>
    /// For the financial presets, 1 to 500 readings. A record's value is then the sum of that many last losses, and its
    /// levels stood that many readings earlier. It goes with no blocks, covariates, named seasons or conditioner of your own.
    /// </summary>
    public int Horizon
    {
        get;
        init => field = Require(value, value is >= 1 and <= 500, "A horizon is 1 to 500 readings.");
    } = 1;

    /// <summary>For the financial presets. Null is fitted, or fixed where <see cref="Seasons"/> is empty.</summary>
    public Volatility? Volatility { get; init; }

    /// <summary>What a lasting shift does. The default is to adapt.</summary>
    public OnShift OnShift { get; init; }

    /// <summary>How long a reading waits for earlier ones that come late. With the default, zero, a late reading is only counted.</summary>
    public TimeSpan Lateness
    {
        get;
        init => field = Require(value, value >= TimeSpan.Zero, "The lateness allowance is zero or more.");
    }

    /// <summary>The instrument's upper limit. Values at or above it are learnt as right-censored.</summary>
    public double? Saturation
    {
        get;
        init =>
            field = Require(
                value,
                value is null || double.IsFinite(value.Value),
                "The saturation limit is a finite number."
            );
    }

    /// <summary>Which records are given. The default is alerts, and top records too if <see cref="TopCount"/> is set.</summary>
    public Emit Emit
    {
        get => emit ?? (topCount is null ? Emit.Alerts : Emit.Alerts | Emit.Top);
        init => emit = value;
    }

    /// <summary>
    /// The kinds, of readings and estimates, that are thinned to what a chart needs, which is far faster on a long series.
    /// The highest and the lowest reading of each stretch stay, and so does each that exceeds a level. Estimates
    /// grow fewer, and their levels have no intervals. Nothing is thinned with blocks, and thinning starts over after a restore.
    /// </summary>
    public Emit Thinned { get; init; }

    /// <summary>How many values a <see cref="TopRecord"/> holds, from 1 to 100,000. The default is 10.</summary>
    public int TopCount
    {
        get => topCount ?? 10;
        init => topCount = Require(value, value is >= 1 and <= 100_000, "The top holds 1 to 100,000 values.");
    }

    /// <summary>Whether the values that are judged are losses, as under the financial presets.</summary>
    public bool TakesLosses => Preset is Preset.Returns or Preset.Prices;

    internal IReadOnlyList<Extent> SeasonsOrDefault =>
        Seasons ?? (Preset is Preset.Raw or Preset.Leaks || FollowsAMarket ? [] : Cycle.Usual);

    internal bool FitsVolatility => Volatility is { } given ? given == StreamEvt.Volatility.Fitted : Seasons is not [];

    /// <summary>Whether a trading pattern takes the place of the usual cycles.</summary>
    private bool FollowsAMarket => TakesLosses && Conditioner is null && BlockOrDefault is null;

    internal Extent WindowOrDefault =>
        Window
        ?? Extent.Of(
            Model == Model.AdaptivePareto ? AdaptiveParetoTracker.DefaultWindow : Math.Max(5000, 500 * Horizon)
        );

    internal Extent BaselineOrDefault =>
        Baseline
        ?? Extent.Of(
            this switch
            {
                { Preset: Preset.Leaks } => 30,
                { IsAutoregressive: true } => 50,
                _ => 100,
            }
        );

    /// <summary><see cref="Block"/>, or the model's default where that is null.</summary>
    public Extent? BlockOrDefault => Block ?? (IsAutoregressive ? Extent.Of(TimeSpan.FromDays(1)) : null);

    /// <summary>Whether the model forecasts each block from the one before.</summary>
    public bool IsAutoregressive => UsesModel && Model is Model.GumbelAr or Model.GevAr;

    /// <summary>Whether a setting is a duration, so that a reading without a time is rejected.</summary>
    public bool NeedsTimes
    {
        get
        {
            var bandwidth = Model == Model.AdaptivePareto ? AdaptivePareto.Bandwidth : null;
            ReadOnlySpan<Extent?> extents = [Risks[0].Period, Window, Baseline, BlockOrDefault, Quiet, bandwidth];
            foreach (var extent in extents)
            {
                if (extent?.Duration is not null)
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>The name of the model in records: that of <see cref="TailModel"/>, or else of <see cref="Model"/>.</summary>
    public string ModelName => TailModel?.Name ?? (UsesModel ? Names.Of(Model) : "background");

    private bool UsesModel => TailModel is null && Preset != Preset.Leaks;

    /// <summary>The settings that shape what is learnt, and so must match a snapshot's.</summary>
    internal string LearningSettings =>
        $"monitor preset={Names.Of(Preset)} model={ModelName} tail={Names.Of(Tail)} window={WindowOrDefault}"
        + (BlockOrDefault is { } block ? $" block={block}{Windows.BlockMaxima.YearSettings(block, YearStart)}" : "")
        + (Model == Model.AdaptivePareto ? $" {AdaptivePareto.Settings}" : "")
        + (Horizon > 1 ? $" horizon={Horizon}" : "")
        + (Conditioner is null ? "" : $" conditioner={Conditioner.Name}")
        + (TailModel is null ? "" : " own-model");

    /// <summary>The default options of a preset.</summary>
    public static MonitorOptions For(Preset preset) =>
        preset switch
        {
            Preset.Sensor => Sensor,
            Preset.Returns => Returns,
            Preset.Prices => Prices,
            Preset.Raw => Raw,
            Preset.Leaks => Leaks,
            _ => throw new ArgumentOutOfRangeException(nameof(preset)),
        };

    /// <summary>Checks the settings against each other, as a monitor does when it starts.</summary>
    /// <exception cref="ArgumentException">Two do not go together.</exception>
    public void Validate()
    {
        if (Horizon > 1)
        {
            Require(TakesLosses, "A horizon needs the preset prices or returns.");
            Require(
                FollowsAMarket && Covariates.Count == 0 && SeasonsOrDefault.Count == 0,
                "A horizon goes with no blocks, covariates, named seasons or conditioner of your own."
            );
        }
    }

    private static void Require(bool holds, string rule) => Require(0, holds, rule);

    private static T Require<T>(T value, bool holds, string rule) => holds ? value : throw new ArgumentException(rule);
}
