using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamEvt.Conditioning;
using StreamEvt.Markets;
using StreamEvt.Seasons;

namespace StreamEvt.Judges;

/// <summary>All that makes one tail's values steady: the conditioner, the season and covariates, and the care after a gap.</summary>
internal struct Steadier
{
    private const double LeastScale = 1e-300;

    private readonly SeriesContext series;

    // The usual conditioner, which is called directly.
    private readonly DriftConditioner? drift;
    private readonly bool hasBaseline;
    private readonly string? ownStage;
    private readonly double leastScaleInSteps;
    private readonly Extent baseline;
    private GapRecovery gap = new();

    // A step this long is a gap.
    private double longStep = double.PositiveInfinity;

    public Steadier(SeriesContext series, Tail tail)
    {
        this.series = series;
        Conditioner = StageCatalogue.CreateConditioner(series.Options);
        Seasons = series.Terms is { } terms ? new(terms, tail) : null;
        Market = Conditioner is VolatilityConditioner volatility ? new(series, volatility) : null;
        drift = Conditioner as DriftConditioner;
        hasBaseline = Conditioner is not (NoConditioner or VolatilityConditioner);
        leastScaleInSteps = Conditioner.LearnsFlatSpells ? 0 : 0.5;
        ownStage = series.Options.Conditioner?.Name;
        baseline = series.Options.BaselineOrDefault;
        FollowSamplingRate();
    }

    public Conditioner Conditioner { get; }

    /// <summary>The conditioner, if it is the usual one.</summary>
    public readonly DriftConditioner? Drift => drift;

    public SeasonalLaw? Seasons { get; }

    /// <summary>Null but for losses.</summary>
    public MarketScale? Market { get; }

    /// <summary>For the value in hand.</summary>
    public Adjustment Adjustment { get; set; } = Adjustment.None;

    /// <summary>Whether <see cref="FollowSeason"/> can stand in for <see cref="Expect"/>, where the series has no news.</summary>
    public readonly bool FollowsOnlySeasons => ownStage is null && Market is null;

    public readonly bool IsRecovering => gap.IsRecovering;

    /// <summary>How many times wider the scale is, just after a gap.</summary>
    public readonly double Widening => gap.Widening;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect()
    {
        if (ownStage is not null)
        {
            Conditioner.Expect(series.Ticks);
            Conditioner.Check(ownStage);
        }

        if (series is { HasTerms: true, Terms.Ended: not 0 })
        {
            Seasons?.EndBatches();
        }

        Adjustment = Adjustment.None;
        FollowSeason();
        if (Market is not null)
        {
            Market.Expect();
            Adjustment = Adjustment.Times(Market.Factor);
        }

        if (series.IsAfterGap && series.Step > longStep && Conditioner.IsReady)
        {
            gap.Start(series.Step / longStep);
        }
    }

    /// <summary>Moves on to the season and the covariates of the value in hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FollowSeason()
    {
        if (Seasons is { IsUsed: true } law && series.HasTerms)
        {
            Adjustment = law.Expect();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Frame FrameOf(Adjustment adjustment, double margin) =>
        new(
            Conditioner.Baseline + Conditioner.Scale * adjustment.Shift,
            Conditioner.Scale * adjustment.Factor * gap.Widening,
            margin
        );

    /// <summary>For the place where the next value is expected, with no covariates.</summary>
    public readonly Adjustment NextAdjustment()
    {
        var factor = Market?.NextFactor ?? 1;
        if (series.Terms is not { } terms || Seasons is null)
        {
            return Adjustment.None.Times(factor);
        }

        Span<Vector256<float>> features = stackalloc Vector256<float>[terms.Features.Length];
        terms.Fill(features, series.Next, series.Interval, null);
        return Seasons.At(features).Times(factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void TeachSeasons(double conditioned)
    {
        if (Seasons is { } law && series.HasTerms)
        {
            var unsteady = Adjustment.Apply(conditioned);
            law.Learn(Market is null ? unsteady : unsteady / Market.Factor);
        }
    }

    /// <summary>Teaches the conditioner, once it is ready, a value that is neither rounded nor a repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void TeachChange(double value)
    {
        if (drift is null)
        {
            TeachConditioner(value, repeated: false, resolution: 0);
            return;
        }

        drift.LeastScale = LeastScale;
        drift.LearnChange(value);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void TeachConditioner(double value, bool repeated, double resolution)
    {
        Conditioner.LeastScale = resolution * leastScaleInSteps + LeastScale;
        TeachConditioner(value, repeated);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void TeachConditioner(double value, bool repeated)
    {
        if (Market is null)
        {
            Conditioner.Learn(value, repeated);
        }
        else
        {
            Market.Learn(value, repeated);
        }
    }

    /// <summary>Takes one of the first values after a gap, which only say where the baseline is now.</summary>
    public void Recover(double value) =>
        Conditioner.MoveBaseline(gap.Learn(value - Conditioner.Scale * Adjustment.Shift));

    public void FollowSamplingRate()
    {
        var span = baseline.InReadings(series.Interval);
        if (double.IsNaN(span))
        {
            return;
        }

        // A background is known best from quiet air, which the first readings after a night need not be.
        var leastGap = series.Options.Preset == Preset.Leaks ? 2 * TimeSpan.TicksPerDay : 0;
        Conditioner.Weight = 1 / double.MaxNative(span, 2);
        var isKnown = hasBaseline && series.Interval > 0;
        var ofSpan = double.MaxNative(span, 30) * series.Interval;
        longStep = isKnown ? double.MaxNative(ofSpan, leastGap) : double.PositiveInfinity;
    }

    /// <summary>What version 2 adds to the conditioner's own fields.</summary>
    public void SyncAdditions(StateCodec codec)
    {
        gap.Sync(codec);
        codec.Sync(ref longStep);
        Market?.Sync(codec);
        series.SyncByTerms(codec, Seasons is null ? null : Seasons.Sync);
    }
}
