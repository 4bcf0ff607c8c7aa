namespace StreamEvt.Conditioning;

/// <summary>
/// Makes a drifting series steady: the tail model learns (value − <see cref="Baseline"/>) / <see cref="Scale"/>, both
/// from earlier values only. Plug one in through <see cref="MonitorOptions.Conditioner"/>.
/// </summary>
/// <remarks>Each tail of each series has its own. A lower tail is given the negated values.</remarks>
public abstract class Conditioner : ISyncable
{
    private double baseline;
    private double scale = 1;
    private double weight = 0.01;
    private bool ready;
    private double askedScale = 1;

    /// <summary>Where the next value is expected.</summary>
    public double Baseline
    {
        get => baseline;
        protected set => baseline = value;
    }

    /// <summary>How far from the baseline it is expected; 1 at first. It is kept above half the sensor's resolution.</summary>
    public double Scale
    {
        get => scale;
        protected set
        {
            askedScale = value;
            scale = double.MaxNative(value, LeastScale);
        }
    }

    /// <summary>Whether the baseline and the scale can be used. Until then the tail model learns nothing.</summary>
    public bool IsReady
    {
        get => ready;
        protected set => ready = value;
    }

    /// <summary>One over the span, in readings, of <see cref="MonitorOptions.Baseline"/>: the weight of a moving mean.</summary>
    public double Weight
    {
        get => weight;
        internal set => weight = value;
    }

    /// <summary>How many times higher above the baseline an event may leave the levels, before what it taught is taken back.</summary>
    internal virtual double MostLift => 1.2;

    /// <summary>Whether it takes a constant value as the series' normal state, and allows for rounding by itself.</summary>
    internal virtual bool LearnsFlatSpells => false;

    internal double LeastScale { get; set; } = double.Epsilon;

    /// <summary>Gives the time of the value that is judged next, as in <see cref="Reading.Ticks"/>.</summary>
    public virtual void Expect(long ticks) { }

    /// <summary>Learns a value, after it was judged.</summary>
    /// <param name="value">A finite value.</param>
    /// <param name="repeated">
    /// Whether it equals the last one. Dry spells and stuck sensors would shrink a scale that learnt such values.
    /// </param>
    public abstract void Learn(double value, bool repeated);

    /// <summary>Moves the baseline at once, when a lasting step has become the new normal.</summary>
    public virtual void MoveBaseline(double moved) => Baseline = moved;

    /// <inheritdoc/>
    public void Sync(StateCodec codec)
    {
        ArgumentNullException.ThrowIfNull(codec);
        codec.Sync(ref ready);
        SyncFields(codec);
        codec.Sync(ref baseline);
        codec.Sync(ref scale);
        codec.Sync(ref weight);
    }

    /// <summary>Whether a value is back where values were before a recent drop, and so is no event.</summary>
    internal virtual bool WasNormal(double value) => false;

    /// <summary>Throws if a stage of this name has set what no level can be made from.</summary>
    internal void Check(string name)
    {
        if (ready && !double.IsFinite(baseline))
        {
            throw new StageException(name, nameof(Baseline), baseline);
        }

        if (ready && askedScale is not (>= 0 and < double.PositiveInfinity))
        {
            throw new StageException(name, nameof(Scale), askedScale);
        }
    }

    /// <summary>Passes the derived class's own fields to the codec, always in the same order.</summary>
    protected abstract void SyncFields(StateCodec codec);
}
