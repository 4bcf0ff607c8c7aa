namespace StreamEvt.TailModels;

/// <summary>Stands before a user's own model, so that a NaN stops the series aloud and does not pass for a quiet one.</summary>
internal sealed class CheckedModel(string name, TailModel model) : TailModel
{
    public override bool HasFit => model.HasFit;

    public override double SampleSize => model.SampleSize;

    public override TailStatus Status => model.Status;

    public override double Threshold => Checked(model.Threshold, nameof(Threshold));

    public override bool FollowsLastValue => model.FollowsLastValue;

    public override int Patience => model.Patience;

    public override bool Learn(double value, long ticks, bool censored) => model.Learn(value, ticks, censored);

    public override void Forget(int recent) => model.Forget(recent);

    public override double Level(double risk) => Checked(model.Level(risk), nameof(Level));

    public override double LevelNear(double risk, double guess) => Checked(model.LevelNear(risk, guess), nameof(Level));

    public override double Survival(double value) => Checked(model.Survival(value), nameof(Survival));

    public override double Shortfall(double level) => model.Shortfall(level);

    public override bool Expect(long block) => model.Expect(block);

    public override ModelDescription Describe() => model.Describe();

    public override void Sync(StateCodec codec) => model.Sync(codec);

    private double Checked(double value, string member) =>
        double.IsNaN(value) && model.HasFit ? throw new StageException(name, member, value) : value;
}
