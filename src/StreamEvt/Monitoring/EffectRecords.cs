using System.Runtime.Intrinsics;
using StreamEvt.Judges;
using StreamEvt.Seasons;

namespace StreamEvt;

/// <summary>Puts what one tail has learnt of its cycles and covariates into curves, in the user's units.</summary>
internal readonly struct EffectRecords(TailContext tail, SurpriseJudge judge)
{
    private const int Steps = 48;

    // A day is said to have a pattern if one half hour is this many times as volatile as another.
    private const double ClearPattern = 1.4;

    public IEnumerable<Effect> All() => OfTradingDay().Concat(OfTerms());

    /// <summary>A named daily cycle is told in its place.</summary>
    private IEnumerable<Effect> OfTradingDay()
    {
        var halves = judge.Market?.Pattern?.HalfHours().OrderBy(half => half.At).ToList() ?? [];
        var isClear =
            halves.Count > 0 && halves.Max(half => half.Factor) > ClearPattern * halves.Min(half => half.Factor);
        if (!isClear || !judge.IsFitted || tail.Series.Terms?.Plan.Day >= 0 || tail.Series.Options.Horizon > 1)
        {
            yield break;
        }

        var unit = tail.Sign * judge.PlainScale * tail.Series.NextExposure;
        var median = unit * judge.Model.Level(0.5);
        var level = unit * judge.Calibrator.Rungs[0].Level;
        yield return new()
        {
            Tail = tail.Tail,
            Period = Cycle.Day,
            Points = [.. halves.Select(half => new EffectPoint(half.At, half.Factor * median, half.Factor * level))],
        };
    }

    private IEnumerable<Effect> OfTerms()
    {
        if (!judge.IsFitted || judge.Seasons is not { } law || tail.Series.Terms is not { } terms)
        {
            yield break;
        }

        var plan = terms.Plan;
        for (var term = 0; term < plan.Cycles.Length; term++)
        {
            var changesWithYear = term == plan.Day && plan.HasProduct && law.Uses(plan.Cycles.Length);
            if (law.Uses(term) || changesWithYear)
            {
                yield return new()
                {
                    Tail = tail.Tail,
                    Period = plan.Cycles[term].Period,
                    Points = OfCycle(law, plan, term),
                };
            }
        }

        for (var covariate = 0; covariate < plan.Covariates.Length; covariate++)
        {
            var points = law.Uses(plan.FirstCovariate + covariate) ? OfCovariate(law, terms, covariate) : [];
            yield return new()
            {
                Tail = tail.Tail,
                Covariate = plan.Covariates[covariate],
                Points = points,
            };
        }
    }

    /// <summary>The daily cycle is drawn as it is at this time of the year.</summary>
    private EffectPoint[] OfCycle(SeasonalLaw law, TermPlan plan, int term)
    {
        var cycle = plan.Cycles[term];
        var ticks = tail.Series.Ticks;
        return Curve(law, plan, 0, 1, (features, share) =>
        {
            features[term] = cycle.AtShare(share);
            if (term == plan.Day && plan.HasProduct)
            {
                features[plan.Cycles.Length] = Harmonics.Product(features[term], plan.Cycles[plan.Year].At(ticks));
            }
        });
    }

    private EffectPoint[] OfCovariate(SeasonalLaw law, Terms terms, int covariate)
    {
        var scale = terms.ScaleOf(covariate);
        var term = terms.Plan.FirstCovariate + covariate;
        var (from, to) = scale.Span;
        return Curve(law, terms.Plan, from, to, (features, value) => features[term] = scale.Features(value));
    }

    private EffectPoint[] Curve(
        SeasonalLaw law,
        TermPlan plan,
        double from,
        double to,
        Action<Vector256<float>[], double> fill
    )
    {
        var features = new Vector256<float>[plan.Paces.Length];
        var median = judge.Model.Level(0.5);
        var level = judge.Calibrator.Rungs[0].Level;
        var unit = tail.Sign * judge.PlainScale * tail.Series.NextExposure;
        var points = new EffectPoint[Steps + 1];
        for (var step = 0; step <= Steps; step++)
        {
            var at = from + (to - from) * step / Steps;
            fill(features, at);
            var season = law.At(features);
            points[step] = new(at, unit * season.Apply(median), unit * season.Apply(level));
        }

        return points;
    }
}
