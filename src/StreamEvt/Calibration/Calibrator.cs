using System.Runtime.CompilerServices;
using StreamEvt.TailModels;

namespace StreamEvt.Calibration;

/// <summary>
/// One level for each risk, steered so that it is exceeded as often as asked. The model is asked for the risk's log
/// odds minus an offset, which rises with each exceedance and sinks with each reading. A level moves only with
/// a new fit or its own exceedances, so it does not depend on which other risks were asked for.
/// </summary>
internal sealed class Calibrator(IReadOnlyList<Risk> risks, bool steers, int horizon = 1)
{
    public const double LeastProbability = 1e-15;

    // The gain trades a true rate against steady levels.
    private const double Gain = 0.15;
    private const double LargestOffset = 2;
    private const double LeastGap = 0.01;

    // It stays finite when it is multiplied by any scale.
    private const double LargestLevel = 1e155;

    // Towards these log odds, in the body of the law, the offset fades to nothing.
    private const double Neutral = 3;

    // Overlapping losses exceed a level in runs, each of which is one piece of evidence.
    private readonly double gain = Gain / Math.Sqrt(horizon);
    private readonly Rung[] rungs = [.. risks.Select(risk => new Rung(risk) { Audit = { Horizon = horizon } })];

    // Readings since the last settling.
    private long judged;
    private long learnt;

    /// <summary>The largest risk first.</summary>
    public ReadOnlySpan<Rung> Rungs => rungs;

    /// <summary>Counts a reading that exceeded the first <paramref name="hits"/> levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(int hits, long index, bool isLearnt)
    {
        CountOrdinary(isLearnt);
        if (hits > 0)
        {
            CountHits(hits, index, isLearnt);
        }
    }

    /// <summary>Counts readings that exceeded no level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountOrdinary(bool isLearnt, int readings = 1)
    {
        judged += readings;
        learnt += isLearnt ? readings : 0;
    }

    /// <summary>Counts a reading of an event that has taught all that it may.</summary>
    public void CountInEvent(int hits)
    {
        judged++;
        foreach (ref var rung in rungs.AsSpan(0, hits))
        {
            rung.Audit.HitInEvent();
        }
    }

    /// <summary>Books the readings since the last call, and returns a warning if a count has just begun to stray.</summary>
    public string? Settle()
    {
        string? warning = null;
        foreach (ref var rung in rungs.AsSpan())
        {
            if (!rung.IsKnown)
            {
                continue;
            }

            var beganToStray = rung.Audit.Expect(judged * rung.Risk);
            if (beganToStray)
            {
                warning ??= rung.Audit.Describe(rung.Given);
            }

            rung.Unsteered += steers ? learnt : 0;
        }

        judged = 0;
        learnt = 0;
        return warning;
    }

    /// <summary>A rung's counts as they would be after settling now.</summary>
    public RateAudit AuditOf(int rung)
    {
        var audit = rungs[rung].Audit;
        if (rungs[rung].IsKnown)
        {
            audit.Expect(judged * rungs[rung].Risk);
        }

        return audit;
    }

    /// <summary>Asks the model again for the first <paramref name="due"/> levels, and keeps all in order.</summary>
    public void Refresh(TailModel model, double interval, int due)
    {
        var mostAsked = double.PositiveInfinity;
        var leastLevel = double.NegativeInfinity;
        for (var i = 0; i < rungs.Length; i++)
        {
            ref var rung = ref rungs[i];
            if (i < due)
            {
                rung.SetRisk(risks[i].PerReading(interval));
                Steer(ref rung);
            }

            var asked = Math.Min(rung.Wanted, mostAsked);
            var hasMoved = i < due || asked != rung.Asked;
            var level = hasMoved ? model.LevelNear(Precise.Logistic(asked), rung.Level) : rung.Level;
            rung.Asked = asked;
            rung.Level = Math.Clamp(level, leastLevel, LargestLevel);
            mostAsked = rung.Asked - LeastGap;
            leastLevel = rung.Level;
        }
    }

    /// <summary>
    /// With no model, the largest of n values is exceeded with chance 1/(n + 1), and nothing is known of rarer levels.
    /// </summary>
    public void RefreshWithoutModel(long count, double interval)
    {
        for (var i = 0; i < rungs.Length; i++)
        {
            ref var rung = ref rungs[i];
            rung.SetRisk(risks[i].PerReading(interval));
            rung.Level = rung.Risk * (count + 1) >= 1 ? 0 : double.PositiveInfinity;
            rung.Offset = 0;
            rung.Unsteered = 0;
        }
    }

    /// <summary>
    /// Turns the model's probability into one that agrees with the levels, of which <paramref name="hits"/> were exceeded.
    /// </summary>
    public double Correct(double probability, int hits)
    {
        var logOdds = Precise.Logit(Math.Clamp(probability, 1e-300, 1 - 1e-12));
        var corrected = Precise.Logistic(logOdds + OffsetAt(logOdds));
        if (hits > 0)
        {
            corrected = Math.Min(corrected, Math.BitDecrement(rungs[hits - 1].Risk));
        }

        if (hits < rungs.Length && rungs[hits].IsKnown)
        {
            corrected = Math.Max(corrected, rungs[hits].Risk);
        }

        return Math.Max(corrected, LeastProbability);
    }

    /// <summary>How many levels are of this risk or a larger one.</summary>
    public int RungsDownTo(double risk) => rungs.Count(rung => rung.Risk >= risk);

    public void Mark()
    {
        foreach (ref var rung in rungs.AsSpan())
        {
            rung.MarkedOffset = rung.Offset;
        }
    }

    public void ReturnToMark()
    {
        foreach (ref var rung in rungs.AsSpan())
        {
            rung.Offset = rung.MarkedOffset;
            rung.Unsteered = 0;
        }
    }

    /// <summary>Says whether the risks differ from the saved ones. Those that both have keep what was learnt.</summary>
    public bool Sync(StateCodec codec)
    {
        List<Rung> saved = [.. rungs];
        codec.Sync(saved);
        codec.Sync(ref judged);
        codec.Sync(ref learnt);
        if (!codec.IsLoading)
        {
            return false;
        }

        var changed = !saved.Select(rung => rung.Name).SequenceEqual(rungs.Select(rung => rung.Name));
        for (var i = 0; i < rungs.Length; i++)
        {
            var match = saved.FindIndex(rung => rung.Name == rungs[i].Name);
            rungs[i] = match < 0 ? new(risks[i]) : saved[match];
            rungs[i].Audit.Horizon = horizon;
        }

        return changed;
    }

    private void Steer(ref Rung rung)
    {
        rung.Offset = Math.Clamp(rung.Offset - gain * rung.Risk * rung.Unsteered, -LargestOffset, LargestOffset);
        rung.Unsteered = 0;
        rung.Wanted = rung.LogOdds - rung.Offset;
    }

    private void CountHits(int hits, long index, bool isLearnt)
    {
        foreach (ref var rung in rungs.AsSpan(0, hits))
        {
            rung.Audit.Hit(index);
            if (isLearnt && steers)
            {
                rung.Offset += gain;
            }
        }
    }

    /// <summary>The rungs' offsets, joined by straight lines in the model's log odds.</summary>
    private double OffsetAt(double logOdds)
    {
        var from = Neutral;
        var offset = 0.0;
        foreach (ref readonly var rung in Rungs)
        {
            if (logOdds >= from || !rung.IsKnown)
            {
                break;
            }

            var shareOfTheWay = Math.Min(1, (from - logOdds) / (from - rung.Asked));
            offset += (rung.LogOdds - rung.Asked - offset) * shareOfTheWay;
            from = rung.Asked;
        }

        return offset;
    }
}
