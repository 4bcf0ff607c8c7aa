using OwnStages;

namespace StreamEvt.Tests;

/// <summary>
/// A suite of laws that every model must keep. A built-in model joins it by being in <see cref="Model"/>, and the
/// example's conditioner and model stand for those of users.
/// </summary>
public abstract class EveryModel
{
    protected const string OwnStages = "own-stages";

    private static readonly string[] All = [.. Names.All<Model>(), OwnStages];

    public static TheoryData<string> BuiltInModels => new(Names.All<Model>());

    public static TheoryData<string> Models => new(All);

    public static MatrixTheoryData<string, Preset> ModelsAndPresets => new(All, [Preset.Sensor, Preset.Raw]);

    /// <summary>Options that give alerts and readings, with every reading a value of its own.</summary>
    protected static MonitorOptions Options(string model, Preset preset = Preset.Sensor)
    {
        var options = MonitorOptions.For(preset) with { Emit = Emit.Alerts | Emit.Readings };
        if (model == OwnStages)
        {
            var conditioner = preset == Preset.Raw ? null : MedianConditioner.Stage;
            return options with { Conditioner = conditioner, TailModel = ExponentialTail.Stage };
        }

        options = options with { Model = Names.Parse<Model>(model) };
        return options.IsAutoregressive ? options with { Block = Extent.Of(1) } : options;
    }
}
