namespace StreamEvt.TailModels;

/// <summary>
/// The rises of plume-free air, in mean falls: the mirror image of the falls, taken as logistic, and widened because
/// real quiet air has small plumes too. It learns nothing from rises, since any of them may be a leak.
/// </summary>
internal sealed class BackgroundModel : TailModel
{
    private const double Margin = 3;

    // A logistic law's mean distance from its centre is log 4 times its scale.
    private static readonly double Scale = Margin / Math.Log(4);

    private long seen;

    public override bool HasFit => seen > 0;

    public override double SampleSize => seen;

    public override bool Learn(double value, long ticks, bool censored)
    {
        // Nothing is fitted, but risks that are periods must follow the sampling rate.
        seen++;
        return seen % 64 == 1;
    }

    public override void Forget(int recent) { }

    public override double Level(double risk) => -Scale * Precise.Logit(risk);

    public override double Survival(double value) => Precise.Logistic(-value / Scale);

    public override void Sync(StateCodec codec) => codec.Sync(ref seen);
}
