using System.Runtime.CompilerServices;
using StreamEvt.Conditioning;
using StreamEvt.Seasons;
using StreamEvt.TailModels;

namespace StreamEvt.Judges;

/// <summary>
/// Bounds what one event can teach, so that no leak, overflow or glitch lifts later levels. The tail model and the
/// steering learn only an event's first readings, and those up to a cap. The conditioner follows the event, and is put
/// back when values are normal again. Meanwhile the levels ride on the last value, so that they stay true quantiles.
/// </summary>
internal sealed class TeachingBound(SeriesContext series, Conditioner conditioner, TailModel model) : ISyncable
{
    private const int LongestEvent = 100;
    private const int LongestShift = 2000;
    private const int ReadingsToEndAnEvent = 5;
    private const int ReadingsToEndAShift = 30;

    // Events that come more often than once in so many readings are the series' nature, and are learnt whole.
    private const int ReadingsPerEvent = 500;

    private readonly bool followsSteps = conditioner is not (NoConditioner or VolatilityConditioner);
    private Yardstick yardstick = new();
    private RunGauge run = new();
    private Excursion current;
    private long busyUntil;
    private ConditionerMark? before;

    // From before an event that has outlasted the longest, and may yet end.
    private ConditionerMark? beforeShift;

    /// <summary>How much higher the levels stand for the next value, because the last ones were far out.</summary>
    public double Ride => current.Ride;

    public Yardstick Yardstick => yardstick;

    public ref RunGauge Run => ref run;

    public bool IsWatching => current.IsOpen || beforeShift is not null;

    /// <summary>How many readings' worth of events may come early. A young model is less sure what an event is.</summary>
    private long Credit => Math.Clamp(series.Index / 5, 700, 3000);

    /// <summary>Whether a value starts no event, if none is open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StartsNoEvent(double conditioned) => yardstick.Spans(conditioned) && !run.IsRaised;

    /// <summary>Takes such a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Pass(double conditioned)
    {
        if (yardstick.IsKnown)
        {
            run.Learn(conditioned - yardstick.Centre);
        }
    }

    /// <summary>Takes any value, before anything has learnt it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lesson Take(double value, double conditioned, Adjustment season)
    {
        if (current.IsOpen || !StartsNoEvent(conditioned))
        {
            return TakeInEvent(value, conditioned, season);
        }

        Pass(conditioned);
        return Lesson.Whole;
    }

    /// <summary>
    /// Ends the event if it is over, after the conditioner has learnt its latest value. Says whether the model was
    /// fitted again.
    /// </summary>
    public bool Settle(double value, Adjustment season)
    {
        if (beforeShift is not null && beforeShift.Follow(value, season) >= ReadingsToEndAShift)
        {
            return ReturnFromShift(beforeShift, season);
        }

        beforeShift = beforeShift?.Age < LongestShift ? beforeShift : null;
        if (current.IsOpen && before is not null && before.Follow(value, season) >= ReadingsToEndAnEvent)
        {
            if (current.IsTakenBack)
            {
                TakeBackIfMoved(before, season);
            }

            current = default;
        }
        else if (current.Length >= LongestEvent)
        {
            // A step down opens no episode, and would leave the levels far above the values for several spans.
            if (before is { IsOnALowPlateau: true } && followsSteps)
            {
                before.RestoreOnPlateau(conditioner, yardstick.Centre, season);
            }

            KeepAsShift();
        }

        return false;
    }

    /// <summary>Forgets what was normal, as after a long gap.</summary>
    public void Forget()
    {
        beforeShift = null;
        current = default;
    }

    /// <summary>Follows a new fit of the model.</summary>
    public void FollowFit()
    {
        // Over a horizon every large loss lasts, and levels cannot ride on values that came after them.
        if (series.Options.Horizon > 1)
        {
            return;
        }

        yardstick.Follow(model);
        if (!yardstick.IsKnown)
        {
            run = new();
            Forget();
        }
    }

    /// <summary>Ends the event in hand, whose values have become the new normal.</summary>
    public void KeepAsShift()
    {
        var isPlateau =
            current.IsPlateau || (current.IsOpen && before is { IsRaised: true } or { IsOnALowPlateau: true });
        if (isPlateau && beforeShift is null)
        {
            beforeShift = before;
            before = null;
        }

        current = default;
    }

    public void Sync(StateCodec codec)
    {
        yardstick.Sync(codec);
        run.Sync(codec);
        current.Sync(codec);
        codec.Sync(ref busyUntil);
        before = Sync(codec, current.IsOpen ? before : null) ?? before;
        beforeShift = Sync(codec, beforeShift);
    }

    private Lesson TakeInEvent(double value, double conditioned, Adjustment season)
    {
        before ??= new(series.Options);
        if (!current.IsOpen)
        {
            before.Take(conditioner, yardstick, run.Limit);
            run.EndRun();
            current.Open(isBounded: busyUntil < series.Index + Credit);
        }

        var reaches = yardstick.ReachesOf(conditioned);
        var wasCurtailed = current.IsCurtailed;
        var lesson = current.Add(reaches, yardstick.ReachesOf(before.Condition(value, season)), model.SampleSize);
        if (current.IsCurtailed && !wasCurtailed)
        {
            var from = Math.Clamp(busyUntil, series.Index, series.Index + Credit + ReadingsPerEvent / 2);
            busyUntil = from + ReadingsPerEvent;
        }

        // A model that forecasts from the last value rides by itself.
        var rides = current.Rides && !model.FollowsLastValue;
        var overNormal = Math.Max(0, conditioned - yardstick.At(Yardstick.RideFrom));
        current.Ride = rides ? overNormal * conditioner.Scale * season.Factor : 0;

        // Such a model cannot learn a value as censored either, and has its own rule for glitches.
        return lesson with
        {
            Cap = model.FollowsLastValue ? double.PositiveInfinity : yardstick.At(lesson.Cap),
        };
    }

    private ConditionerMark? Sync(StateCodec codec, ConditionerMark? mark)
    {
        var exists = mark is not null;
        codec.Sync(ref exists);
        mark = exists ? mark ?? new(series.Options) : null;
        mark?.Sync(codec);
        return mark;
    }

    /// <summary>A shift that ends was an event after all, and the model learnt most of it.</summary>
    private bool ReturnFromShift(ConditionerMark mark, Adjustment season)
    {
        Forget();
        TakeBackIfMoved(mark, season);
        var forgets = mark.Age < model.SampleSize / 2;
        if (forgets)
        {
            model.Forget((int)mark.Age);
        }

        return forgets;
    }

    private void TakeBackIfMoved(ConditionerMark mark, Adjustment season)
    {
        var level = conditioner.Baseline + conditioner.Scale * season.Apply(yardstick.At(1));
        var lift = yardstick.ReachesOf(mark.Condition(level, season));
        var hasMoved = lift > conditioner.MostLift || lift < 1 / conditioner.MostLift;
        if (hasMoved)
        {
            mark.Restore(conditioner);
        }
    }
}
