using System.Runtime.InteropServices;
using StreamEvt.Conditioning;

namespace StreamEvt.Judges;

/// <summary>What had been learnt when the latest episode opened, kept in case the episode turns out to be a shift.</summary>
internal sealed class OpeningMark(MonitorOptions options, TailLearner learner)
{
    private readonly Conditioner marked = StageCatalogue.CreateConditioner(options);
    private double spread = double.NaN;

    /// <summary>Losses over a long horizon overlap, so their plateaus are no shifts.</summary>
    private bool IsTaken => learner.IsFitted && marked.IsReady && options.Horizon == 1;

    public void Take()
    {
        if (learner.IsFitted)
        {
            StateCopy.Copy(learner.Conditioner, marked);
            spread = double.NaN;
            learner.Calibrator.Mark();
        }
    }

    /// <summary>Remembers the usual spread too. That is slow, so it waits until an episode has lasted a little.</summary>
    public void TakeSpread()
    {
        if (learner.IsFitted && double.IsNaN(spread))
        {
            spread = marked.Scale * (learner.Model.Level(0.1) - learner.Model.Level(0.5));
        }
    }

    /// <summary>Takes back what an episode taught, and stops learning.</summary>
    public void Hold(int episodeLength)
    {
        if (IsTaken && !learner.IsHolding)
        {
            learner.ReturnTo(marked, episodeLength);
        }

        learner.Hold();
    }

    /// <summary>Lets learning go on, when the episode has closed.</summary>
    public void Release() => learner.Release();

    /// <summary>
    /// After a step to a plateau, takes back what the episode taught and moves the baseline by the step, so that the
    /// old tail serves at once. A slow climb is left as it was learnt.
    /// </summary>
    public void Adapt(int episodeLength, List<double> latest, double openingLevel, double season)
    {
        if (!IsTaken)
        {
            return;
        }

        var lowest = latest.Min();
        var plateau = Order.Median(CollectionsMarshal.AsSpan(latest));
        var isClearOfTheLevel = lowest > openingLevel + 2 * spread;
        var isFlat = plateau - lowest < 3 * spread;
        if ((isClearOfTheLevel && isFlat) || !learner.KeepsRate)
        {
            learner.ReturnTo(marked, learner.IsHolding ? 0 : episodeLength);
            var median = learner.Steadier.Adjustment.Apply(learner.Model.Level(0.5));
            learner.Conditioner.MoveBaseline(plateau + season - learner.Conditioner.Scale * median);
        }
    }

    public void SyncConditioner(StateCodec codec) => marked.Sync(codec);

    public void SyncSpread(StateCodec codec) => codec.Sync(ref spread);

    /// <summary>
    /// The frame of the value in hand, as if the episode had taught the conditioner nothing. A loss keeps its own frame,
    /// since the volatility that it came in is what its value at risk was made from.
    /// </summary>
    public Frame FrameBefore()
    {
        if (!IsTaken || options.TakesLosses)
        {
            return learner.Now;
        }

        var season = learner.Steadier.Adjustment;
        var scale = marked.Scale * season.Factor * learner.Steadier.Widening;
        return new(marked.Baseline + marked.Scale * season.Shift, scale, learner.Habits.Resolution * 0.5);
    }
}
