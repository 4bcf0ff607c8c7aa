namespace StreamEvt.Models;

/// <summary>The law of the next conditioned value, learnt from the earlier ones.</summary>
internal abstract class TailModel
{
    /// <summary>How the last attempt to fit went.</summary>
    public abstract TailStatus Status { get; }

    /// <summary>Whether there is a fit. The last good one stays when a later one fails.</summary>
    public abstract bool HasFit { get; }

    /// <summary>Where the tail starts.</summary>
    public abstract double Threshold { get; }

    /// <summary>How many values the fit stands on.</summary>
    public abstract double SampleSize { get; }

    /// <summary>Learns a value, and says whether the model was fitted again.</summary>
    public abstract bool Learn(double value, long ticks, bool censored);

    /// <summary>Says which block comes next, for the models that forecast across gaps. True if that changes the levels.</summary>
    public virtual bool Expect(long block) => false;

    /// <summary>Takes back at least the last <paramref name="recent"/> values, and fits again.</summary>
    public abstract void Forget(int recent);

    /// <summary>The value that is exceeded with the given chance. <paramref name="guess"/> may shorten the search.</summary>
    public abstract double Level(double risk, double guess = double.NaN);

    /// <summary>The chance of a value above this one.</summary>
    public abstract double Survival(double value);

    /// <summary>The mean of the values above a level; infinite if there is none.</summary>
    public abstract double Shortfall(double level);

    /// <summary>The parameters and their uncertainty. It may be slow, and changes nothing.</summary>
    public abstract ModelDescription Describe();

    public abstract void Sync(StateCodec codec);
}

/// <summary>A model's parameters, in conditioned units, and a function from a risk to its level with an interval.</summary>
internal sealed record ModelDescription(int? Excesses, Func<double, Estimate?> Level)
{
    public Estimate? Shape { get; init; }

    public Estimate? Scale { get; init; }

    public Estimate? Location { get; init; }

    public Estimate? Alpha { get; init; }

    /// <summary>In readings.</summary>
    public double? Bandwidth { get; init; }
}
