using System.Runtime.InteropServices;
using StreamEvt.Models;

namespace StreamEvt;

/// <summary>
/// One level for each risk, steered so that it is exceeded as often as asked. The model is asked for the risk's log
/// odds minus an offset, which rises with each exceedance and sinks with each reading.
/// </summary>
internal sealed class Calibration(IReadOnlyList<Risk> risks, bool steers)
{
    // The gain trades a true rate against steady levels.
    private const double Gain = 0.15;
    private const double Reach = 2;
    private const double LeastGap = 0.01;

    // Towards these log odds, in the body of the law, the offset fades to nothing.
    private const double Neutral = 3;

    private readonly Rung[] rungs = [.. risks.Select(risk => new Rung(risk))];

    /// <summary>Readings that were judged, and of those learnt, since the last <see cref="Settle"/>.</summary>
    public long Judged,
        Learnt;

    /// <summary>The largest risk first.</summary>
    public Span<Rung> Rungs => rungs;

    /// <summary>Counts a reading that exceeded the first <paramref name="hits"/> levels.</summary>
    public void Hit(int hits, long index, bool learns)
    {
        foreach (ref var rung in Rungs[..hits])
        {
            rung.Audit.Hit(index);
            if (learns && steers)
            {
                rung.Offset += Gain;
            }
        }
    }

    /// <summary>Books the readings since the last call, and returns a warning if a count has just begun to stray.</summary>
    public string? Settle()
    {
        string? warning = null;
        foreach (ref var rung in Rungs)
        {
            if (!rung.IsKnown)
            {
                continue;
            }

            if (rung.Audit.Expect(Judged * rung.Risk))
            {
                warning ??= rung.Audit.Describe(rung.Risk);
            }

            if (steers)
            {
                rung.Offset = Math.Clamp(rung.Offset - Gain * rung.Risk * Learnt, -Reach, Reach);
            }
        }

        Judged = Learnt = 0;
        return warning;
    }

    /// <summary>Asks the model for each level, keeping them in order.</summary>
    public void Refresh(TailModel model, double interval)
    {
        var (ceiling, floor) = (double.PositiveInfinity, double.NegativeInfinity);
        for (var i = 0; i < rungs.Length; i++)
        {
            ref var rung = ref rungs[i];
            rung.SetRisk(risks[i].PerReading(interval));
            if (double.IsNaN(rung.Risk))
            {
                continue;
            }

            rung.Asked = Math.Min(rung.LogOdds - rung.Offset, ceiling);
            rung.Level = floor = Math.Max(floor, model.Level(Precise.Logistic(rung.Asked), rung.Level));
            ceiling = rung.Asked - LeastGap;
        }
    }

    /// <summary>With no model, the largest of n values is exceeded with chance 1/(n + 1), and nothing is known of rarer levels.</summary>
    public void RefreshWithoutModel(long count, double interval)
    {
        for (var i = 0; i < rungs.Length; i++)
        {
            rungs[i].SetRisk(risks[i].PerReading(interval));
            (rungs[i].Level, rungs[i].Offset) = (rungs[i].Risk * (count + 1) >= 1 ? 0 : double.PositiveInfinity, 0);
        }
    }

    /// <summary>Turns the model's probability into one that agrees with the levels, of which <paramref name="hits"/> were exceeded.</summary>
    public double Correct(double probability, int hits)
    {
        var logOdds = Precise.Logit(Math.Clamp(probability, 1e-300, 1 - 1e-12));
        var (from, shift) = (Neutral, 0.0);
        foreach (ref var rung in Rungs)
        {
            if (logOdds >= from || !rung.IsKnown)
            {
                break;
            }

            shift += (rung.LogOdds - rung.Asked - shift) * Math.Min(1, (from - logOdds) / (from - rung.Asked));
            from = rung.Asked;
        }

        var corrected = Precise.Logistic(logOdds + shift);
        if (hits > 0)
        {
            corrected = Math.Min(corrected, Math.BitDecrement(rungs[hits - 1].Risk));
        }

        if (hits < rungs.Length && rungs[hits].IsKnown)
        {
            corrected = Math.Max(corrected, rungs[hits].Risk);
        }

        return Math.Max(corrected, 1e-15);
    }

    public void Mark()
    {
        foreach (ref var rung in Rungs)
        {
            rung.MarkedOffset = rung.Offset;
        }
    }

    public void ReturnToMark()
    {
        foreach (ref var rung in Rungs)
        {
            rung.Offset = rung.MarkedOffset;
        }
    }

    /// <summary>Says whether the risks differ from the saved ones. Those that both have keep what was learnt.</summary>
    public bool Sync(StateCodec codec)
    {
        List<Rung> saved = [.. rungs];
        codec.Sync(saved);
        codec.Sync(ref Judged);
        codec.Sync(ref Learnt);
        if (!codec.IsLoading)
        {
            return false;
        }

        var changed = !saved.Select(rung => rung.Name).SequenceEqual(rungs.Select(rung => rung.Name));
        for (var i = 0; i < rungs.Length; i++)
        {
            var match = saved.FindIndex(rung => rung.Name == rungs[i].Name);
            rungs[i] = match < 0 ? new(risks[i]) : CollectionsMarshal.AsSpan(saved)[match];
        }

        return changed;
    }

    /// <summary>One risk and its level, in conditioned units.</summary>
    internal struct Rung(Risk risk) : ISyncable
    {
        /// <summary>What was asked for: the chance, or the period in ticks.</summary>
        public double Name = risk.Probability ?? risk.Period.GetValueOrDefault().Ticks;
        public double Risk = risk.PerReading(double.NaN);
        public double LogOdds = Precise.Logit(risk.PerReading(double.NaN));

        /// <summary>The log odds that the model was asked for.</summary>
        public double Asked;
        public double Level = double.PositiveInfinity;
        public double Offset,
            MarkedOffset;
        public RateAudit Audit;

        public readonly bool IsKnown => Level < double.PositiveInfinity;

        public void SetRisk(double perReading)
        {
            if (perReading != Risk)
            {
                (Risk, LogOdds) = (perReading, Precise.Logit(perReading));
            }
        }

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
        }
    }
}
