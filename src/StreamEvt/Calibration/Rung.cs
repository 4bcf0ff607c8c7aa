namespace StreamEvt.Calibration;

/// <summary>One risk and its level, in conditioned units.</summary>
internal struct Rung(Risk risk) : ISyncable
{
    /// <summary>What was asked for: the chance, or the period in ticks.</summary>
    public double Name = risk.Probability ?? risk.Period.GetValueOrDefault().Ticks;

    /// <summary>The chance per reading; NaN while a period's sampling rate is unknown.</summary>
    public double Risk = risk.PerReading(double.NaN);
    public double LogOdds = Precise.Logit(risk.PerReading(double.NaN));

    /// <summary>The log odds that the steering calls for.</summary>
    public double Wanted;

    /// <summary>The log odds that the model was asked for: those, unless a larger risk's level stood in the way.</summary>
    public double Asked;
    public double Level = double.PositiveInfinity;
    public double Offset;
    public double MarkedOffset;

    /// <summary>Readings that have been learnt since the offset last sank.</summary>
    public long Unsteered;
    public RateAudit Audit;

    public readonly bool IsKnown => Level < double.PositiveInfinity;

    public void SetRisk(double perReading)
    {
        if (perReading != Risk)
        {
            Risk = perReading;
            LogOdds = Precise.Logit(perReading);
        }
    }

    /// <summary>The risk as the options give it.</summary>
    public readonly Risk Given => risk;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Name);
        codec.Sync(ref Risk);
        codec.Sync(ref LogOdds);
        codec.Sync(ref Asked);
        codec.Sync(ref Level);
        codec.Sync(ref Offset);
        codec.Sync(ref MarkedOffset);
        Audit.Sync(codec);
        if (codec.Version > 1)
        {
            codec.Sync(ref Wanted);
            codec.Sync(ref Unsteered);
        }
        else
        {
            Wanted = Asked;
        }
    }
}
