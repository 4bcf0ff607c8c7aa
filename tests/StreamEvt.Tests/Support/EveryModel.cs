namespace StreamEvt.Tests;

/// <summary>A suite of laws that every model must keep. A new model joins it by being in <see cref="Model"/>.</summary>
public abstract class EveryModel
{
    public static TheoryData<Model> Models => new(Enum.GetValues<Model>());

    public static MatrixTheoryData<Model, Preset> ModelsAndPresets =>
        new(Enum.GetValues<Model>(), [Preset.Sensor, Preset.Raw]);

    /// <summary>Options that give alerts and readings, with every reading a value of its own.</summary>
    protected static MonitorOptions Options(Model model, Preset preset = Preset.Sensor) =>
        MonitorOptions.For(preset) with
        {
            Model = model,
            Block = model is Model.GumbelAr or Model.GevAr ? Extent.Of(1) : null,
            Emit = Emit.Alerts | Emit.Readings,
        };
}
