using System.Runtime.CompilerServices;
using StreamEvt.Episodes;
using StreamEvt.Ordering;
using StreamEvt.Transforms;
using StreamEvt.Windows;

namespace StreamEvt;

/// <summary>
/// Watches one series. Each reading is judged against levels made from earlier readings only, and then learnt.
/// An instance is for one thread at a time.
/// </summary>
public sealed class SeriesMonitor : IResumable, IOrderedReadings
{
    private readonly SeriesContext series;
    private readonly bool takesLosses;
    private readonly bool emitsReadings;

    // The stages, in the order in which a reading meets them.
    private readonly Intake intake;
    private readonly Screen screen;
    private Losses losses;
    private readonly BlockSequence? blocks;
    private readonly TailMonitor? upper;
    private readonly TailMonitor? lower;

    private long accepted;
    private long missing;
    private long rejected;
    private long place;
    private string? readingsKey;
    private bool failed;

    /// <summary>Starts a monitor whose records carry <paramref name="key"/>.</summary>
    public SeriesMonitor(MonitorOptions options, string key = Reading.DefaultKey)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(key);
        series = new(key, options);
        takesLosses = options.TakesLosses;
        emitsReadings = series.Emits(Emit.Readings);
        intake = new(series, this);
        screen = new(options);
        losses = new(options.Preset);
        blocks = options.BlockOrDefault is { } length ? new(length, options.YearStart) : null;
        upper = options.Tail == Tail.Lower ? null : new(series, Tail.Upper);
        lower = options.Tail == Tail.Upper ? null : new(series, Tail.Lower);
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

            var lacksTimes = screen.NeedsTimes && rejected > 0 && intake.Order.Newest == Clock.None;
            if (lacksTimes)
            {
                return TailStatus.NeedsTimes;
            }

            var status = upper?.Status ?? TailStatus.Ok;
            return status == TailStatus.Ok && lower is not null ? lower.Status : status;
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

    private IEnumerable<TailMonitor> Tails => new[] { upper, lower }.OfType<TailMonitor>();

    /// <summary>A model that has failed is asked nothing more.</summary>
    private IEnumerable<TailMonitor> SoundTails => failed ? [] : Tails;

    /// <summary>Judges and learns a reading, and passes the records that it gives to <paramref name="emit"/>.</summary>
    /// <remarks>
    /// The first reading may have any key. One with another key is rejected, since two series would be blended: watch
    /// several with a <see cref="MonitorSet"/>.
    /// </remarks>
    [MethodImpl(HotPath.Options)]
    public void Observe(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!ReferenceEquals(reading.Key, readingsKey) && Refuses(reading, emit))
        {
            return;
        }

        if (intake.Admit(reading, emit))
        {
            Transform(reading, emit);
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
    public IReadOnlyList<Level> GetLevels() => failed ? [] : LevelsAt(upper?.Next, lower?.Next);

    /// <summary>The model of each tail, with intervals. Empty until there is a fit.</summary>
    public IReadOnlyList<EstimateRecord> GetEstimates() =>
        [.. SoundTails.Select(tail => tail.Next.Describe()).OfType<EstimateRecord>()];

    /// <summary>The counts so far.</summary>
    public Summary GetSummary()
    {
        var counts = new List<RateCount>();
        foreach (var tail in Tails)
        {
            (failed ? tail.Now : tail.Next).AddCounts(counts, withLevels: !failed);
        }

        return new()
        {
            Key = Key,
            Time = series.Time,
            Index = series.Index,
            Readings = accepted,
            Missing = missing,
            Rejected = rejected,
            Late = intake.Late,
            Skipped = intake.Skipped,
            Waiting = intake.Waiting,
            Episodes = Tails.Sum(tail => tail.Episodes.Count),
            Unjudged = Tails.Max(tail => tail.Unjudged),
            Effects = [.. SoundTails.SelectMany(tail => tail.Effects)],
            Forecast = Forecast(),
            Site = series.Site?.Name,
            Rises = Tails.ToDictionary(
                tail => tail.Tail,
                tail => (series.Site?.RisesOf(tail.Tail) ?? tail.Rises).Copy()
            ),
            Status = Status,
            Exceedances = counts,
        };
    }

    /// <summary>
    /// The chance that the next value, a loss under the financial presets, is at least this extreme. Null while warming
    /// up. Asking changes nothing.
    /// </summary>
    public double? Probability(double value) =>
        double.IsNaN(value) || failed ? null : Nearer(upper?.Next.Probability(value), lower?.Next.Probability(value));

    /// <summary>After <see cref="Restore"/>: skips the input up to where it had got, for a source that starts over.</summary>
    public void SkipKnownInput() => intake.SkipKnownInput();

    /// <summary>Takes all further input as new, even if the state was saved while known input was being skipped.</summary>
    public void StopSkipping() => intake.StopSkipping();

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Options.LearningSettings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Options.LearningSettings, Sync);

    void IOrderedReadings.Take(in Reading reading, Action<MonitorRecord> emit) => Transform(reading, emit);

    void IOrderedReadings.Reject(in Reading reading, string cause, Action<MonitorRecord> emit) =>
        Reject(reading, cause, emit);

    void IOrderedReadings.GoBack(Action<MonitorRecord> emit)
    {
        // An episode would otherwise end before it began.
        upper?.Close(CloseReason.Recovered, emit);
        lower?.Close(CloseReason.Recovered, emit);
        blocks?.Restart();
    }

    internal EpisodeTracker? EpisodesOf(Tail tail) => (tail == Tail.Lower ? lower : upper)?.Episodes;

    /// <summary>Stops the series after a defect in one of its stages. Its later readings are counted as rejected.</summary>
    internal void Fail(Exception error, Action<MonitorRecord> emit)
    {
        failed = true;
        readingsKey = null;
        var message =
            $"This series is no longer watched, because of a defect in its model ({error.GetType().Name}). Others go on, and a restart tries it again.";
        emit(series.Notice(NoticeKind.Failed, message) with { Error = error });
    }

    internal void Finish(CloseReason reason, Action<MonitorRecord> emit)
    {
        if (failed)
        {
            return;
        }

        intake.Flush(emit);
        upper?.Close(reason, emit);
        lower?.Close(reason, emit);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Refuses(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!failed && (readingsKey is null || readingsKey == reading.Key))
        {
            readingsKey = reading.Key;
            return false;
        }

        intake.CountArrival();
        var cause = failed
            ? "the series was stopped by a defect"
            : $"its key '{reading.Key}' is not that of the earlier ones. Watch several series with a MonitorSet";
        Reject(reading, cause, emit);
        return true;
    }

    private void Reject(in Reading reading, string cause, Action<MonitorRecord> emit)
    {
        rejected++;
        if (Repeats.IsWorthANotice(rejected))
        {
            emit(series.Notice(NoticeKind.Rejected, reading, cause));
        }
    }

    /// <summary>Takes the next reading in time order, and turns it into the value that is judged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Transform(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!screen.Passes(reading))
        {
            Refuse(reading, emit);
            return;
        }

        accepted++;
        var value = reading.Value;
        if (takesLosses)
        {
            if (losses.Take(value) is not { } loss)
            {
                return;
            }

            value = loss;
        }

        if (blocks is null)
        {
            series.Advance(reading.Ticks, reading.Covariates);
            Judge(value, value, screen.IsCensored(reading), emit);
        }
        else
        {
            AddToBlock(reading, value, emit);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddToBlock(in Reading reading, double value, Action<MonitorRecord> emit)
    {
        var finished = blocks?.Add(reading with { Value = value, IsCensored = screen.IsCensored(reading) });
        series.NextBlock = blocks?.OpenSince;
        if (finished is { } block)
        {
            // A reading's covariates are its block's only if it is the block.
            JudgeBlock(block, Options.BlockOrDefault?.Count == 1 ? reading.Covariates : null, emit);
        }
    }

    private void JudgeBlock(Block block, IReadOnlyList<double>? covariates, Action<MonitorRecord> emit)
    {
        ExpectBlock(block.Index);
        series.Advance(Clock.ToTicks(block.Start), covariates);
        Judge(block.Maximum, block.Minimum, block.IsCensored, emit);
    }

    private void ExpectBlock(long index)
    {
        place = index;
        upper?.ExpectBlock(index);
        lower?.ExpectBlock(index);
    }

    /// <summary>A calendar block ends only with a later reading. So one that is full is ended here, in a copy.</summary>
    private BlockForecast? Forecast()
    {
        if (blocks is null || GetLevels() is not [_, ..] levels)
        {
            return null;
        }

        if (blocks.StartAfterOpen(intake.Order.Newest + intake.Order.LastStep) is not { } following)
        {
            return new(Clock.ToTime(series.Next.Ticks), levels);
        }

        var ahead = new SeriesMonitor(Options, Key);
        ahead.Restore(Save());
        ahead.series.NextBlock = following;
        if (ahead.blocks?.Flush() is { } full)
        {
            ahead.JudgeBlock(full, null, _ => { });
        }

        return new(Clock.ToTime(following), ahead.GetLevels());
    }

    /// <summary>Passes each tail its value. The two differ only for a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Judge(double high, double low, bool censored, Action<MonitorRecord> emit)
    {
        upper?.Expect();
        lower?.Expect();
        if (emitsReadings)
        {
            emit(ToRecord(high, low));
        }

        upper?.Observe(high, censored, emit);
        lower?.Observe(low, censored: false, emit);
        series.Site?.Advance(series, emit);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Refuse(in Reading reading, Action<MonitorRecord> emit)
    {
        if (Screen.IsMissing(reading))
        {
            missing++;
            AddToBlock(reading, reading.Value, emit);
            return;
        }

        // A source names the readings that it rejects itself.
        rejected++;
        if (!reading.IsRejected && Repeats.IsWorthANotice(rejected))
        {
            emit(series.Notice(NoticeKind.Rejected, reading, screen.Fault(reading)));
        }
    }

    /// <summary>The chance on the nearer tail.</summary>
    private static double? Nearer(double? above, double? below) => above is null || below < above ? below : above;

    private List<Level> LevelsAt(LevelRecords? high, LevelRecords? low)
    {
        var levels = new List<Level>(Options.Risks.Count);
        high?.AddLevels(levels);
        low?.AddLevels(levels);
        return levels;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadingRecord ToRecord(double high, double low) =>
        new()
        {
            Key = Key,
            Time = series.Time,
            Index = series.Index,
            Value = upper is null ? low : high,
            Minimum = blocks is not null && Options.Tail == Tail.Both ? low : null,
            Place = place,
            Status = Status,
            Probability = Nearer(upper?.Now.Probability(high), lower?.Now.Probability(low)),
            Levels = LevelsAt(upper?.Now, lower?.Now),
        };

    private void Sync(StateCodec codec)
    {
        series.Sync(codec);
        intake.Sync(codec);
        codec.Sync(ref accepted);
        codec.Sync(ref missing);
        codec.Sync(ref rejected);
        intake.SyncLeftOut(codec);
        losses.Sync(codec);
        blocks?.Sync(codec);
        series.NextBlock = blocks?.OpenSince;
        upper?.Sync(codec);
        lower?.Sync(codec);
    }
}
