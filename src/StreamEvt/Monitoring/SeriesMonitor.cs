using System.Runtime.CompilerServices;
using StreamEvt.Episodes;
using StreamEvt.Ordering;
using StreamEvt.Portfolios;
using StreamEvt.Transforms;

namespace StreamEvt;

/// <summary>
/// Watches one series. Each reading is judged against levels made from earlier readings only, and then learnt.
/// An instance is for one thread at a time.
/// </summary>
public sealed class SeriesMonitor : IResumable
{
    private readonly SeriesContext series;

    // The stages, in the order in which a reading meets them.
    private readonly Intake intake;
    private readonly Transformer transformer;
    private readonly TailPair tails;

    // The only tail, where the settings allow for runs.
    private readonly TailMonitor? tailOfRuns;

    private string? readingsKey;
    private bool failed;

    /// <summary>Starts a monitor whose records carry <paramref name="key"/>.</summary>
    public SeriesMonitor(MonitorOptions options, string key = Reading.DefaultKey)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(key);
        options.Validate();
        series = new(key, options);
        tails = new(series);
        transformer = new(series, tails);
        intake = new(series, transformer);
        var tellsOfEach = series.Emits(Emit.Readings) && tails.Outline is null;
        var takesRuns =
            transformer.IsPlain
            && !tellsOfEach
            && options is { Preset: Preset.Sensor, Tail: not Tail.Both, Site: null };
        tailOfRuns = takesRuns ? tails.Of(options.Tail) : null;
    }

    /// <summary>The series.</summary>
    public string Key => series.Key;

    /// <summary>The settings.</summary>
    public MonitorOptions Options => series.Options;

    /// <summary>Whether the levels in force can be relied on.</summary>
    public TailStatus Status
    {
        get
        {
            if (failed)
            {
                return TailStatus.Failed;
            }

            var lacksTimes = transformer is { NeedsTimes: true, Rejected: > 0 } && Newest == Clock.None;
            return lacksTimes ? TailStatus.NeedsTimes : tails.Status;
        }
    }

    /// <summary>The latest time that has arrived; null if no reading had one.</summary>
    public DateTimeOffset? LatestTime => Clock.ToTime(intake.Order.Newest);

    /// <summary>How many readings have arrived, usable or not.</summary>
    public long Arrivals => intake.Order.Arrivals;

    /// <summary><see cref="LatestTime"/> in ticks.</summary>
    internal long Newest => intake.Order.Newest;

    /// <summary>Kept by the set that holds the monitor: whether it belongs in the next checkpoint.</summary>
    internal bool IsChanged { get; set; }

    internal SeriesContext Context => series;

    internal Intake Intake => intake;

    internal Transformer Transformer => transformer;

    internal TailPair Tails => tails;

    /// <summary>Judges and learns a reading, and passes the records that it gives to <paramref name="emit"/>.</summary>
    /// <remarks>
    /// The first reading may have any key. One with another key is rejected, since two series would be blended: watch
    /// several with a <see cref="MonitorSet"/>.
    /// </remarks>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    public void Observe(in Reading reading, Action<MonitorRecord> emit)
    {
        if (IsInStep(reading))
        {
            intake.AdmitInStep(reading.Ticks);
            transformer.TakeInStep(reading, emit);
        }
        else
        {
            ObserveAny(reading, emit);
        }
    }

    /// <summary>Ends the input: waiting readings are learnt, open episodes close, and the summary follows.</summary>
    public void Complete(Action<MonitorRecord> emit)
    {
        ArgumentNullException.ThrowIfNull(emit);
        Finish(CloseReason.EndOfInput, emit);
        emit(GetSummary());
    }

    /// <summary>The levels for the next reading: for each tail, the largest risk first. Empty while warming up.</summary>
    /// <remarks>They are for the season in which that reading is expected, and for ordinary covariates.</remarks>
    public IReadOnlyList<Level> GetLevels() => failed ? [] : tails.NextLevels();

    /// <summary>The model of each tail, with intervals. Empty until there is a fit.</summary>
    public IReadOnlyList<EstimateRecord> GetEstimates() =>
        failed ? [] : [.. tails.All.Select(tail => tail.Next.Describe()).OfType<EstimateRecord>()];

    /// <summary>The counts so far.</summary>
    public Summary GetSummary() => SummaryRecords.Of(this);

    /// <summary>
    /// The chance that the next value, a loss under the financial presets, is at least this extreme. Null while warming
    /// up. Asking changes nothing.
    /// </summary>
    public double? Probability(double value) => double.IsNaN(value) || failed ? null : tails.NextProbability(value);

    /// <summary>After <see cref="Restore"/>: skips the input up to where it had got, for a source that starts over.</summary>
    /// <remarks>Without times, only an input that begins as an earlier one did is skipped.</remarks>
    public void SkipKnownInput() => intake.SkipKnownInput();

    /// <summary>Takes all further input as new, even if the state was saved while known input was being skipped.</summary>
    public void StopSkipping() => intake.StopSkipping();

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Options.LearningSettings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Options.LearningSettings, Sync);

    /// <summary>The only tail, if a run may start with this reading.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal TailMonitor? CalmTail(in Reading next) =>
        ReferenceEquals(next.Key, readingsKey)
        && tailOfRuns is { WasCalm: true }
        && next.Ticks - series.Ticks == series.Step
        && intake.IsClear
        && Newest == series.Ticks
        && series.IsEvenlySpaced
            ? tailOfRuns
            : null;

    internal void ObserveLoss(in BookLoss loss, Action<MonitorRecord> emit)
    {
        if (!failed)
        {
            intake.Follow(loss.Ticks, emit);
            transformer.Take(loss, emit);
        }
    }

    internal EpisodeTracker? EpisodesOf(Tail tail) => tails.Of(tail)?.Episodes;

    /// <summary>Stops the series after a defect in one of its stages. Its later readings are counted as rejected.</summary>
    internal void Fail(Exception error, Action<MonitorRecord> emit)
    {
        failed = true;
        readingsKey = null;
        var cause = error is StageException ? error.Message : error.GetType().Name;
        var message =
            $"This series is no longer watched, because of a defect in one of its stages ({cause}). Others go on, and a restart tries it again.";
        emit(series.Notice(NoticeKind.Failed, message) with { Error = error });
    }

    internal void Finish(CloseReason reason, Action<MonitorRecord> emit)
    {
        if (failed)
        {
            return;
        }

        intake.Flush(emit);
        tails.Close(reason, emit);
    }

    /// <summary>Whether a reading is simply the next of its series, so that ordering and screening have nothing to do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsInStep(in Reading reading) =>
        ReferenceEquals(reading.Key, readingsKey)
        && intake.IsClear
        && reading.Ticks > Newest
        && series.IsInStep(reading.Ticks)
        && transformer.TakesAsItIs(reading);

    /// <summary>The plain way, which any reading may take.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private void ObserveAny(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!ReferenceEquals(reading.Key, readingsKey) && Refuses(reading, emit))
        {
            return;
        }

        if (intake.Admit(reading, emit))
        {
            transformer.Take(reading, emit);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Refuses(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!failed && series.Book is null && (readingsKey is null || readingsKey == reading.Key))
        {
            readingsKey = reading.Key;
            return false;
        }

        intake.CountArrival(reading);
        var cause = this switch
        {
            { failed: true } => "the series was stopped by a defect",
            { series.Book: not null } => "its key is the name of a portfolio",
            _ => $"its key '{reading.Key}' is not that of the earlier ones. Watch several series with a MonitorSet",
        };
        transformer.Reject(reading, cause, emit);
        return true;
    }

    private void Sync(StateCodec codec)
    {
        series.Sync(codec);
        intake.Sync(codec);
        transformer.SyncCounts(codec);
        intake.SyncLeftOut(codec);
        transformer.Sync(codec);
        tails.Sync(codec);
    }
}
