namespace StreamEvt.Estimators;

/// <summary>A tail at one time, with the bandwidth that gave it.</summary>
internal struct ChosenTail : ISyncable
{
    public TailStatus Status;
    public ParetoLine Line;
    public double Readings,
        Excesses;

    public readonly bool IsUsable => Status is TailStatus.Ok or TailStatus.LightTail;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Status);
        Line.Sync(codec);
        codec.Sync(ref Readings);
        codec.Sync(ref Excesses);
    }
}

/// <summary>
/// Chooses among the fits of several bandwidths, the narrowest first. Each fit has two scores, for its constant and
/// its linear form, and higher is better.
/// </summary>
internal static class BandwidthChoice
{
    /// <summary>The risk at which cross-validation compares levels.</summary>
    public const double ValidationRisk = 0.01;

    /// <summary>Predictions are scored above the level of this risk: high enough to be tail, and common enough to tell fits apart.</summary>
    public const double ScoredRisk = 0.1;

    private const double Sharpness = 0.5;

    /// <summary>Adds to the scores what some values, which the fits have not seen, say of each fit.</summary>
    public static void Score(
        ReadOnlySpan<LocalFit> fits,
        ReadOnlySpan<TimedLog> unseen,
        in ParetoLine fallback,
        AdaptiveParetoOptions options,
        Span<double> scores
    )
    {
        // Below a rare threshold the wide fits say nothing, and would lose to narrow ones that have too few values to find it.
        var reference = Widest(fits) is { IsRare: true } widest
            ? widest.LogThreshold
            : Math.Max(
                fallback.LogLevel(ScoredRisk),
                Math.Min(fallback.LogThreshold, fallback.LogLevel(ValidationRisk))
            );
        var values = ScoredValues.Of(unseen, reference);
        for (var i = 0; i < 2 * fits.Length; i++)
        {
            // A bandwidth with no fit is marked down a little, or it would win by saying nothing.
            var (line, penalty) = fits[i / 2].IsUsable ? (LineOf(fits, i), 0) : (fallback, 0.001 * unseen.Length);
            if (options.Rule == BandwidthRule.Predictive)
            {
                scores[i] += line.Score(values) - penalty;
                continue;
            }

            foreach (var other in fits)
            {
                if (other.IsUsable)
                {
                    scores[i] -= Math.Abs(line.LogLevel(ValidationRisk) - other.EmpiricalLog) + penalty;
                }
            }
        }
    }

    public static ChosenTail Choose(
        ReadOnlySpan<LocalFit> fits,
        ReadOnlySpan<double> scores,
        AdaptiveParetoOptions options
    )
    {
        var form = options.Variant == ParetoVariant.Paper ? 0 : 1;
        var predictive = options.Rule == BandwidthRule.Predictive && options.Bandwidth is null;
        bool Competes(ReadOnlySpan<LocalFit> all, int i) =>
            all[i / 2].IsUsable && (i % 2 == form || (predictive && form == 1));

        var best = -1;
        for (var i = 0; i < 2 * fits.Length; i++)
        {
            if (Competes(fits, i) && (best < 0 || scores[i] >= scores[best]))
            {
                best = i;
            }
        }

        if (best < 0)
        {
            return new() { Status = fits[^1].Status };
        }

        if (options.Rule == BandwidthRule.Adaptive)
        {
            best = 2 * BeforeFirstChange(fits) + form;
        }

        var chosen = new ChosenTail
        {
            Status = fits[best / 2].Status,
            Line = LineOf(fits, best),
            Readings = fits[best / 2].Readings,
            Excesses = fits[best / 2].Excesses,
        };
        if (!predictive)
        {
            return chosen;
        }

        // Averaging the logarithms of the levels gives a Pareto tail again.
        var (total, index, anchor, logThreshold, logReadings) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (var i = 0; i < 2 * fits.Length; i++)
        {
            if (!Competes(fits, i))
            {
                continue;
            }

            var (line, weight) = (LineOf(fits, i), Math.Exp(Sharpness * (scores[i] - scores[best])));
            (total, index, anchor) = (total + weight, index + weight * line.Index, anchor + weight * line.LogLevel(1));
            (logThreshold, logReadings) = (
                logThreshold + weight * line.LogThreshold,
                logReadings + weight * Math.Log(fits[i / 2].Readings)
            );
        }

        (chosen.Line.Index, chosen.Line.LogThreshold, chosen.Line.LogRate) = (
            index / total,
            logThreshold / total,
            Math.Min(0, (anchor - logThreshold) / index)
        );
        chosen.Readings = Math.Exp(logReadings / total);
        return chosen;
    }

    /// <summary>The constant form of the widest usable fit, as a steady yardstick; null if there is none.</summary>
    public static ParetoLine? Widest(ReadOnlySpan<LocalFit> fits)
    {
        for (var i = fits.Length - 1; i >= 0; i--)
        {
            if (fits[i].IsUsable)
            {
                return fits[i].Constant;
            }
        }

        return null;
    }

    private static ParetoLine LineOf(ReadOnlySpan<LocalFit> fits, int i) =>
        i % 2 == 0 ? fits[i / 2].Constant : fits[i / 2].Linear;

    /// <summary>Widens until a test finds a change of index, and steps back to the usable bandwidth nearest to the calm part.</summary>
    private static int BeforeFirstChange(ReadOnlySpan<LocalFit> fits)
    {
        var chosen = -1;
        for (var i = 0; i < fits.Length; i++)
        {
            if (!fits[i].IsUsable)
            {
                continue;
            }

            if (chosen >= 0 && fits[i].Change > Kernels.ChangeCriticalValue)
            {
                var calm = fits[i].CalmShare * fits[i].Readings;
                while (
                    chosen > 0
                    && fits[chosen - 1].IsUsable
                    && fits[chosen].Readings * fits[chosen - 1].Readings > calm * calm
                )
                {
                    chosen--;
                }

                break;
            }

            chosen = i;
        }

        return chosen;
    }
}
