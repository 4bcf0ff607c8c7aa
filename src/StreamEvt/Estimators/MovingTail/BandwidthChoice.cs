namespace StreamEvt.Estimators;

/// <summary>
/// Chooses among the fits of several bandwidths, the narrowest first. Each fit has two scores, for its constant and
/// its linear form, and higher is better.
/// </summary>
internal static class BandwidthChoice
{
    /// <summary>The risk at which cross-validation compares levels.</summary>
    public const double ValidationRisk = 0.01;

    /// <summary>
    /// Predictions are scored above the level of this risk: high enough to be tail, and common enough to tell fits
    /// apart.
    /// </summary>
    public const double ScoredRisk = 0.1;

    /// <summary>
    /// The scores of a fit lie side by side: that of its constant form, and then that of its linear form.
    /// </summary>
    public const int Forms = 2;

    private const int ConstantForm = 0;
    private const int LinearForm = 1;
    private const double Sharpness = 0.5;

    // A bandwidth with no fit is marked down a little for each value, or it would win by saying nothing.
    private const double NoFitPenalty = 0.001;

    /// <summary>Adds to the scores what some values, which the fits have not seen, say of each fit.</summary>
    public static void Score(
        ReadOnlySpan<LocalFit> fits,
        ReadOnlySpan<TimedLog> unseen,
        in ParetoLine fallback,
        AdaptiveParetoOptions options,
        Span<double> scores
    )
    {
        var values = ScoredValues.Of(unseen, ScoredAbove(fits, fallback));
        for (var i = 0; i < Forms * fits.Length; i++)
        {
            var hasFit = fits[i / Forms].IsUsable;
            var line = hasFit ? LineOf(fits, i) : fallback;
            var penalty = hasFit ? 0 : NoFitPenalty * unseen.Length;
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
        var best = -1;
        for (var i = 0; i < Forms * fits.Length; i++)
        {
            if (Competes(fits, i, options) && (best < 0 || scores[i] >= scores[best]))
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
            best = Forms * BeforeFirstChange(fits) + FormOf(options);
        }

        var fit = fits[best / Forms];
        var chosen = new ChosenTail
        {
            Status = fit.Status,
            Line = LineOf(fits, best),
            Readings = fit.Readings,
            Excesses = fit.Excesses,
        };
        if (Averages(options))
        {
            Average(fits, scores, scores[best], options, ref chosen);
        }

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

    /// <summary>The logarithm of the level above which predictions are scored.</summary>
    private static double ScoredAbove(ReadOnlySpan<LocalFit> fits, in ParetoLine fallback)
    {
        // Below a rare threshold the wide fits say nothing, and would lose to narrow ones that have too few values to
        // find it.
        if (Widest(fits) is { IsRare: true } widest)
        {
            return widest.LogThreshold;
        }

        var tailStart = Math.Min(fallback.LogThreshold, fallback.LogLevel(ValidationRisk));
        return Math.Max(fallback.LogLevel(ScoredRisk), tailStart);
    }

    private static int FormOf(AdaptiveParetoOptions options) =>
        options.Variant == ParetoVariant.Paper ? ConstantForm : LinearForm;

    private static bool Averages(AdaptiveParetoOptions options) =>
        options.Rule == BandwidthRule.Predictive && options.Bandwidth is null;

    private static bool Competes(ReadOnlySpan<LocalFit> fits, int i, AdaptiveParetoOptions options)
    {
        var form = FormOf(options);
        var bothFormsCompete = form == LinearForm && Averages(options);
        return fits[i / Forms].IsUsable && (bothFormsCompete || i % Forms == form);
    }

    private static ParetoLine LineOf(ReadOnlySpan<LocalFit> fits, int i) =>
        i % Forms == ConstantForm ? fits[i / Forms].Constant : fits[i / Forms].Linear;

    /// <summary>
    /// Weighs the competing lines by their scores. Averaging the logarithms of the levels gives a Pareto tail again.
    /// </summary>
    private static void Average(
        ReadOnlySpan<LocalFit> fits,
        ReadOnlySpan<double> scores,
        double bestScore,
        AdaptiveParetoOptions options,
        ref ChosenTail chosen
    )
    {
        var total = 0.0;
        var index = 0.0;
        var anchor = 0.0;
        var logThreshold = 0.0;
        var logReadings = 0.0;
        for (var i = 0; i < Forms * fits.Length; i++)
        {
            if (!Competes(fits, i, options))
            {
                continue;
            }

            var line = LineOf(fits, i);
            var weight = Math.Exp(Sharpness * (scores[i] - bestScore));
            total += weight;
            index += weight * line.Index;
            anchor += weight * line.LogLevel(1);
            logThreshold += weight * line.LogThreshold;
            logReadings += weight * Math.Log(fits[i / Forms].Readings);
        }

        chosen.Line.Index = index / total;
        chosen.Line.LogThreshold = logThreshold / total;
        chosen.Line.LogRate = Math.Min(0, (anchor - logThreshold) / index);
        chosen.Readings = Math.Exp(logReadings / total);
    }

    /// <summary>
    /// Widens until a test finds a change of index, and steps back to the usable bandwidth nearest to the calm part.
    /// </summary>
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
                return NarrowTo(fits[i].CalmShare * fits[i].Readings, fits, chosen);
            }

            chosen = i;
        }

        return chosen;
    }

    /// <summary>Steps down while the next bandwidth is nearer, by ratio, to the given number of readings.</summary>
    private static int NarrowTo(double readings, ReadOnlySpan<LocalFit> fits, int chosen)
    {
        while (
            chosen > 0
            && fits[chosen - 1].IsUsable
            && fits[chosen].Readings * fits[chosen - 1].Readings > readings * readings
        )
        {
            chosen--;
        }

        return chosen;
    }
}
