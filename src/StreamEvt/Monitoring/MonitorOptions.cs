using StreamEvt.Conditioning;
using StreamEvt.Estimators;
using StreamEvt.TailModels;
using StreamEvt.Thresholds;

namespace StreamEvt;

/// <summary>The settings of a monitor. Start from a preset, and change it with <c>with</c>.</summary>
public sealed record MonitorOptions
{
    private MonitorOptions(Preset preset, double risk, double rarer)
    {
        Preset = preset;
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

    /// <summary>The model of the tail. The default is peaks over a threshold.</summary>
    public Model Model { get; init; }

    /// <summary>A tail model of your own, in place of <see cref="Model"/>.</summary>
    public Stage<TailModel>? TailModel { get; init; }

    /// <summary>A conditioner of your own, in place of the preset's.</summary>
    public Stage<Conditioner>? Conditioner { get; init; }

    /// <summary>How far back the model looks: a duration, or 100 to 10 million values. Null is 5,000, or 20,000 for adaptive Pareto.</summary>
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

    /// <summary>The span of the sensor preset's baseline: a duration, or at least 5 values. Null is 100, or 50 blocks for the AR models.</summary>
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

    /// <summary>For peaks over a threshold: a rule that chooses among the top 7% or so of the window. Null, or a rule that fails, takes the top 5%.</summary>
    public ThresholdRule? ThresholdRule { get; init; }

    /// <summary>For peaks over a threshold: whether the status is <see cref="TailStatus.PoorFit"/> while the smooth test rejects the fit at the 1% level.</summary>
    public bool TestsFit { get; init; }

    /// <summary>The settings of the adaptive Pareto model.</summary>
    public AdaptiveParetoOptions AdaptivePareto { get; init; } = new();

    /// <summary>The least distance from the baseline that is worth an alert, in the unit of the values. It does not change the levels.</summary>
    public double MinRise
    {
        get;
        init => field = Require(value, value is >= 0 and < double.PositiveInfinity, "The least rise is zero or more.");
    }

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

    /// <summary>Which records are given. The default is alerts.</summary>
    public Emit Emit { get; init; } = Emit.Alerts;

    /// <summary>How many values a <see cref="TopRecord"/> holds, from 1 to 100,000. The default is 10.</summary>
    public int TopCount
    {
        get;
        init => field = Require(value, value is >= 1 and <= 100_000, "The top holds 1 to 100,000 values.");
    } = 10;

    /// <summary>Whether the values that are judged are losses, as under the financial presets.</summary>
    public bool TakesLosses => Preset is Preset.Returns or Preset.Prices;

    internal Extent WindowOrDefault =>
        Window ?? Extent.Of(Model == Model.AdaptivePareto ? AdaptiveParetoTracker.DefaultWindow : 5000);

    internal Extent BaselineOrDefault => Baseline ?? Extent.Of(IsAutoregressive ? 50 : 100);

    /// <summary><see cref="Block"/>, or the model's default where that is null.</summary>
    public Extent? BlockOrDefault => Block ?? (IsAutoregressive ? Extent.Of(TimeSpan.FromDays(1)) : null);

    /// <summary>Whether the model forecasts each block from the one before.</summary>
    public bool IsAutoregressive => TailModel is null && Model is Model.GumbelAr or Model.GevAr;

    /// <summary>Whether a setting is a duration, so that a reading without a time is rejected.</summary>
    public bool NeedsTimes
    {
        get
        {
            var bandwidth = Model == Model.AdaptivePareto ? AdaptivePareto.Bandwidth : null;
            ReadOnlySpan<Extent?> extents = [Risks[0].Period, Window, Baseline, BlockOrDefault, bandwidth];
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
    public string ModelName => TailModel?.Name ?? Names.Of(Model);

    /// <summary>The settings that shape what is learnt, and so must match a snapshot's.</summary>
    internal string LearningSettings =>
        $"monitor preset={Names.Of(Preset)} model={ModelName} tail={Names.Of(Tail)} window={WindowOrDefault}"
        + (BlockOrDefault is { } block ? $" block={block}" : "")
        + (Model == Model.AdaptivePareto ? $" {AdaptivePareto.Settings}" : "")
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
            _ => throw new ArgumentOutOfRangeException(nameof(preset)),
        };

    private static void Require(bool holds, string rule) => Require(0, holds, rule);

    private static T Require<T>(T value, bool holds, string rule) => holds ? value : throw new ArgumentException(rule);
}
