namespace StreamEvt.TailModels;

/// <summary>
/// The law of the next conditioned value, learnt from the earlier ones. Plug one in through
/// <see cref="MonitorOptions.TailModel"/>.
/// </summary>
/// <remarks>
/// Each tail of each series has its own, and higher is always more extreme. Only <see cref="Learn"/>,
/// <see cref="Forget"/>, <see cref="Expect"/> and loading may change it. Levels and chances are asked for only while
/// <see cref="HasFit"/>.
/// </remarks>
public abstract class TailModel : ISyncable
{
    private const int ShortfallSlices = 64;

    /// <summary>Whether there is a fit. The last good one stays when a later one fails.</summary>
    public abstract bool HasFit { get; }

    /// <summary>How many values the fit stands on.</summary>
    public abstract double SampleSize { get; }

    /// <summary>How the last attempt to fit went.</summary>
    public virtual TailStatus Status => HasFit ? TailStatus.Ok : TailStatus.WarmingUp;

    /// <summary>Where the tail starts, below which values are normal. The default is the level of risk 0.05.</summary>
    public virtual double Threshold => Level(0.05);

    /// <summary>Whether levels move with every value, and not only with a new fit.</summary>
    public virtual bool FollowsLastValue => false;

    /// <summary>The number of values after which a series with no fit is no longer warming up. The default is 450.</summary>
    public virtual int Patience => 450;

    /// <summary>Learns a value, and says whether the model was fitted again.</summary>
    /// <param name="value">The conditioned value, at most 1e150 in size.</param>
    /// <param name="ticks">Its time, as in <see cref="Reading.Ticks"/>.</param>
    /// <param name="censored">Whether the true value is only known to be at least this.</param>
    public abstract bool Learn(double value, long ticks, bool censored);

    /// <summary>Takes back at least the last <paramref name="recent"/> values, which were a shift, and fits again.</summary>
    public abstract void Forget(int recent);

    /// <summary>The value that is exceeded with the given chance, from 0 to 1.</summary>
    public abstract double Level(double risk);

    /// <summary>The chance of a value above this one: the inverse of <see cref="Level"/>.</summary>
    public abstract double Survival(double value);

    /// <inheritdoc/>
    public abstract void Sync(StateCodec codec);

    /// <summary><see cref="Level"/>, for a model that finds it sooner from a guess. The guess may be infinite.</summary>
    public virtual double LevelNear(double risk, double guess) => Level(risk);

    /// <summary>The mean of the values above a level; infinite if there is none. The default averages rarer levels.</summary>
    public virtual double Shortfall(double level)
    {
        // With the chance written as risk·u⁴, the integrand stays smooth for shapes up to 3/4.
        var risk = Survival(level);
        var sum = 0.0;
        var weights = 0.0;
        for (var slice = 0; slice < ShortfallSlices; slice++)
        {
            var u = (slice + 0.5) / ShortfallSlices;
            var weight = u * u * u;
            sum += weight * Level(risk * weight * u);
            weights += weight;
        }

        return sum / weights;
    }

    /// <summary>Says which block comes next, for a model that forecasts across gaps. True if that changes the levels.</summary>
    public virtual bool Expect(long block) => false;

    /// <summary>The parameters and their uncertainty, for estimate records. It may be slow. The default gives none.</summary>
    public virtual ModelDescription Describe() => new();
}
