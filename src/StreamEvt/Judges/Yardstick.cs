using System.Runtime.CompilerServices;
using StreamEvt.TailModels;

namespace StreamEvt.Judges;

/// <summary>
/// Measures conditioned values in <em>reaches</em>: 0 is the model's median, and 1 its level of risk 0.001. So what
/// counts as an event does not depend on the risks that the user asked for.
/// </summary>
internal struct Yardstick() : ISyncable
{
    /// <summary>A value below this starts an event too, since a dropout inflates a spread as a spike does.</summary>
    public const double Dip = -1.5;

    /// <summary>Between these two lie about 95% of normal values.</summary>
    public const double LeastNormal = -1;
    public const double MostNormal = 0.55;

    /// <summary>Riding levels stand as if the last value were here.</summary>
    public const double RideFrom = 0.6;

    private const double ReferenceRisk = 0.001;

    // Finding the median costs more than a fit.
    private const int FitsPerReview = 8;

    private double centre;
    private double top = double.PositiveInfinity;
    private double bottom = double.NegativeInfinity;
    private long fits;

    /// <summary>Without a sound fit nothing says what an event is, and the model must learn all that it can.</summary>
    public readonly bool IsKnown => top < double.PositiveInfinity;

    public readonly double Centre => centre;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool Spans(double conditioned) => conditioned <= top && conditioned >= bottom;

    public readonly double At(double reaches) => centre + reaches * (top - centre);

    public readonly double ReachesOf(double conditioned) => (conditioned - centre) / (top - centre);

    public void Follow(TailModel model)
    {
        fits++;
        var isSound = model.HasFit && model.Status != TailStatus.TooFewExcesses;
        var isDue = model.FollowsLastValue || fits <= FitsPerReview || fits % FitsPerReview == 0;
        if (isSound && isDue)
        {
            centre = model.Level(0.5);
            top = model.LevelNear(ReferenceRisk, top);
            bottom = At(Dip);
        }

        if (!isSound || !(top > centre))
        {
            this = new();
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref centre);
        codec.Sync(ref top);
        codec.Sync(ref bottom);
        codec.Sync(ref fits);
    }
}
