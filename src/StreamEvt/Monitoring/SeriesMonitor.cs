using System.Runtime.CompilerServices;
using StreamEvt.Windows;
using static System.FormattableString;

namespace StreamEvt;

/// <summary>
/// Watches one series. Each reading is judged against levels made from earlier readings only, and then learnt.
/// An instance is for one thread at a time.
/// </summary>
public sealed class SeriesMonitor : IResumable
{
    // Squares of larger values overflow.
    private const double LargestValue = 1e150;

    private readonly SeriesContext series;
    private readonly Sequencer sequencer;
    private readonly TailMonitor first;
    private readonly TailMonitor? second;
    private readonly BlockSequence? blocks;
    private readonly double saturation;
    private readonly bool needsTimes,
        takesLosses,
        emitsReadings;

    // Whether a sound reading goes straight to the one upper tail, which is the case worth a short cut.
    private readonly bool isPlain;
    private long accepted,
        missing,
        rejected,
        late,
        place;
    private double lastPrice;

    /// <summary>Starts a monitor whose records carry <paramref name="key"/>.</summary>
    public SeriesMonitor(MonitorOptions options, string key = Reading.DefaultKey)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(key);
        series = new(key, options);
        sequencer = new(options.Lateness);
        first = new(series, options.Tail == Tail.Lower ? Tail.Lower : Tail.Upper);
        second = options.Tail == Tail.Both ? new(series, Tail.Lower) : null;
        blocks = options.BlockOrDefault is { } length ? new(length) : null;
        saturation = options.Saturation ?? double.PositiveInfinity;
        (needsTimes, takesLosses, emitsReadings) = (
            options.NeedsTimes,
            options.TakesLosses,
            series.Emits(Emit.Readings)
        );
        isPlain =
            !needsTimes
            && !takesLosses
            && !emitsReadings
            && blocks is null
            && options is { Tail: Tail.Upper, Saturation: null };
    }

    /// <summary>The series.</summary>
    public string Key => series.Key;

    /// <summary>The settings.</summary>
    public MonitorOptions Options => series.Options;

    /// <summary>Whether the levels in force can be relied on.</summary>
    public TailStatus Status =>
        needsTimes && rejected > 0 && sequencer.Newest == Clock.None ? TailStatus.NeedsTimes
        : second is null || first.Status != TailStatus.Ok ? first.Status
        : second.Status;

    /// <summary>The latest time that has arrived; null if no reading had one.</summary>
    public DateTimeOffset? LatestTime => Clock.ToTime(Newest);

    /// <summary>The time of the latest reading, in ticks.</summary>
    internal long Newest => sequencer.Newest;

    /// <summary>How many readings have arrived, usable or not.</summary>
    public long Arrivals => sequencer.Arrivals;

    /// <summary>Kept by the set that holds the monitor: whether it belongs in the next checkpoint.</summary>
    internal bool IsChanged { get; set; }

    private TailMonitor[] Tails => second is null ? [first] : [first, second];

    /// <summary>Judges and learns a reading, whatever its key, and passes the records that it gives to <paramref name="emit"/>.</summary>
    [MethodImpl(HotPath.Options)]
    public void Observe(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!sequencer.TryPass(reading.Ticks))
        {
            Sequence(reading, emit);
        }
        else if (isPlain && Math.Abs(reading.Value) < LargestValue && !reading.IsRejected)
        {
            accepted++;
            series.Advance(reading.Ticks);
            first.Observe(reading.Value, reading.IsCensored, emit);
        }
        else
        {
            Take(reading, emit);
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
    public IReadOnlyList<Level> GetLevels()
    {
        var levels = new List<Level>(Options.Risks.Count);
        first.AddLevels(levels);
        second?.AddLevels(levels);
        return levels;
    }

    /// <summary>The model of each tail, with intervals. Empty until there is a fit.</summary>
    public IReadOnlyList<EstimateRecord> GetEstimates() =>
        [.. Tails.Select(tail => tail.Describe()).OfType<EstimateRecord>()];

    /// <summary>The counts so far.</summary>
    public Summary GetSummary()
    {
        var counts = new List<RateCount>();
        foreach (var tail in Tails)
        {
            tail.AddCounts(counts);
        }

        return new()
        {
            Key = Key,
            Time = series.Time,
            Index = series.Index,
            Readings = accepted,
            Missing = missing,
            Rejected = rejected,
            Late = late,
            Episodes = Tails.Sum(tail => tail.Episodes),
            Status = Status,
            Exceedances = counts,
        };
    }

    /// <summary>
    /// The chance that the next value, a loss under the financial presets, is at least this extreme. Null while warming
    /// up. Asking changes nothing.
    /// </summary>
    public double? Probability(double value) => double.IsNaN(value) ? null : Probability(value, value);

    /// <summary>After <see cref="Restore"/>: skips the input up to where it had got, for a source that starts over.</summary>
    public void SkipKnownInput() => sequencer.SkipKnown();

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Options.LearningSettings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Options.LearningSettings, Sync);

    internal void Finish(CloseReason reason, Action<MonitorRecord> emit)
    {
        while (sequencer.TryRelease(all: true, out var waiting))
        {
            Take(waiting, emit);
        }

        foreach (var tail in Tails)
        {
            tail.Close(reason, emit);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Sequence(in Reading reading, Action<MonitorRecord> emit)
    {
        switch (sequencer.Accept(reading, series.Interval))
        {
            case Arrival.Next:
                Take(reading, emit);
                break;
            case Arrival.Waiting:
                while (sequencer.TryRelease(all: false, out var due))
                {
                    Take(due, emit);
                }

                break;
            case Arrival.Late when Repeats.IsWorthANotice(++late):
                Warn(
                    NoticeKind.Late,
                    reading,
                    Invariant(
                        $"it came after the reading of {Clock.ToTime(Newest):yyyy-MM-dd HH:mm:ss}, beyond the lateness allowance, and is not learnt"
                    ),
                    emit
                );
                break;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Take(in Reading reading, Action<MonitorRecord> emit)
    {
        var value = reading.Value;
        if (!(Math.Abs(value) < LargestValue) || reading.IsRejected || (needsTimes && reading.Ticks == Clock.None))
        {
            Refuse(reading, emit);
            return;
        }

        var censored = reading.IsCensored || value >= saturation;
        if (takesLosses && !TryTakeLoss(reading, emit, out value))
        {
            return;
        }

        accepted++;
        if (blocks is null)
        {
            Judge(reading.Ticks, value, value, censored, emit);
        }
        else
        {
            TakeIntoBlock(reading with { Value = value, IsCensored = censored }, emit);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TakeIntoBlock(in Reading reading, Action<MonitorRecord> emit)
    {
        if (blocks?.Add(reading) is not { } block)
        {
            return;
        }

        place = block.Index;
        first.Expect(place);
        second?.Expect(place);
        Judge(
            Clock.ToTicks(block.Start),
            Options.Tail == Tail.Lower ? block.Minimum : block.Maximum,
            block.Minimum,
            block.IsCensored,
            emit
        );
    }

    /// <summary>Passes a value to the first tail, and <paramref name="low"/> to the second if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Judge(long ticks, double value, double low, bool censored, Action<MonitorRecord> emit)
    {
        series.Advance(ticks);
        if (emitsReadings)
        {
            emit(ToRecord(value, low));
        }

        first.Observe(value, censored && Options.Tail != Tail.Lower, emit);
        second?.Observe(low, false, emit);
    }

    private bool TryTakeLoss(in Reading reading, Action<MonitorRecord> emit, out double loss)
    {
        loss = 0 - reading.Value;
        if (Options.Preset == Preset.Returns)
        {
            return true;
        }

        if (reading.Value <= 0)
        {
            Refuse(reading, emit);
            return false;
        }

        (var before, lastPrice) = (lastPrice, reading.Value);
        loss = Math.Log(Math.Clamp(before / reading.Value, 1e-300, 1e300));
        if (before == 0)
        {
            accepted++;
        }

        return before > 0;
    }

    private void Refuse(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!reading.IsRejected && !double.IsFinite(reading.Value))
        {
            missing++;
            TakeIntoBlock(reading, emit);
        }
        else if (Repeats.IsWorthANotice(++rejected) && !reading.IsRejected)
        {
            var cause =
                Math.Abs(reading.Value) >= LargestValue ? Invariant($"{reading.Value} is too large to compute with")
                : needsTimes && reading.Ticks == Clock.None ? "it has no time, and a setting is a duration"
                : Invariant($"the price {reading.Value} is not positive, so it has no logarithm");
            Warn(NoticeKind.Rejected, reading, cause, emit);
        }
    }

    private void Warn(NoticeKind kind, in Reading reading, string cause, Action<MonitorRecord> emit)
    {
        var place = reading.Line > 0 ? $" on line {reading.Line}" : "";
        emit(series.Notice(kind, $"A reading{place} is {Names.Of(kind)}: {cause}.") with { Time = reading.Time });
    }

    private double? Probability(double high, double low) =>
        (first.Probability(high), second?.Probability(low)) is var (upper, lower) && (upper is null || lower < upper)
            ? lower
            : upper;

    private ReadingRecord ToRecord(double value, double low) =>
        new()
        {
            Key = Key,
            Time = series.Time,
            Index = series.Index,
            Value = value,
            Minimum = blocks is not null && second is not null ? low : null,
            Place = place,
            Status = Status,
            Probability = Probability(value, low),
            Levels = GetLevels(),
        };

    private void Sync(StateCodec codec)
    {
        series.Sync(codec);
        sequencer.Sync(codec);
        codec.Sync(ref accepted);
        codec.Sync(ref missing);
        codec.Sync(ref rejected);
        codec.Sync(ref late);
        codec.Sync(ref lastPrice);
        blocks?.Sync(codec);
        foreach (var tail in Tails)
        {
            tail.Sync(codec);
        }
    }
}
