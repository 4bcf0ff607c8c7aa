using System.Runtime.CompilerServices;

namespace StreamEvt;

/// <summary>The one or two tails of a series, which are passed each value together and answer together.</summary>
internal sealed class TailPair(SeriesContext series) : ISyncable
{
    private readonly TailMonitor? upper = series.Options.Tail == Tail.Lower ? null : new(series, Tail.Upper);
    private readonly TailMonitor? lower = series.Options.Tail == Tail.Upper ? null : new(series, Tail.Lower);
    private readonly bool emitsReadings = series.Emits(Emit.Readings);
    private long blockPlace;

    /// <summary>Null unless the records of readings are thinned.</summary>
    public Outline? Outline { get; } = series.Thins(Emit.Readings) ? new() : null;

    public IEnumerable<TailMonitor> All => new[] { upper, lower }.OfType<TailMonitor>();

    public TailStatus Status
    {
        get
        {
            var status = upper?.Status ?? TailStatus.Ok;
            return status == TailStatus.Ok && lower is not null ? lower.Status : status;
        }
    }

    public TailMonitor? Of(Tail tail) => tail == Tail.Lower ? lower : upper;

    public Level[] NextLevels() => LevelsAt(upper?.Next, lower?.Next);

    public double? NextProbability(double value) =>
        Nearer(upper?.Next.Probability(value), lower?.Next.Probability(value));

    public void ExpectBlock(long place)
    {
        blockPlace = place;
        upper?.ExpectBlock(place);
        lower?.ExpectBlock(place);
    }

    /// <summary>Passes each tail its value. The two differ only for a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Judge(double high, double low, bool censored, Action<MonitorRecord> emit)
    {
        if (emitsReadings)
        {
            TellAndJudge(high, low, censored, emit);
        }
        else
        {
            upper?.Observe(high, censored, isExpected: false, emit);
            lower?.Observe(low, censored: false, isExpected: false, emit);
        }

        series.Site?.Advance(series, emit);
    }

    public void Close(CloseReason reason, Action<MonitorRecord> emit)
    {
        upper?.Close(reason, emit);
        lower?.Close(reason, emit);
    }

    public void Sync(StateCodec codec)
    {
        upper?.Sync(codec);
        lower?.Sync(codec);
    }

    /// <summary>The chance on the nearer tail.</summary>
    private static double? Nearer(double? above, double? below) => above is null || below < above ? below : above;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Level[] LevelsAt(in LevelRecords? high, in LevelRecords? low)
    {
        var ofUpper = high?.Count ?? 0;
        var levels = new Level[ofUpper + (low?.Count ?? 0)];
        high?.Fill(levels.AsSpan(0, ofUpper));
        low?.Fill(levels.AsSpan(ofUpper));
        return levels;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ExceedsALevel(double value) =>
        upper?.IsExceededBy(value) is true || lower?.IsExceededBy(value) is true;

    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private void TellAndJudge(double high, double low, bool censored, Action<MonitorRecord> emit)
    {
        upper?.Expect();
        lower?.Expect();
        if (Outline is null)
        {
            emit(ToRecord(high, low));
            upper?.ObserveExpected(high, censored, emit);
            lower?.ObserveExpected(low, censored: false, emit);
            return;
        }

        if (Outline.IsExtreme(high) || ExceedsALevel(high))
        {
            emit(ToRecord(high, low));
        }

        upper?.Observe(high, censored, isExpected: true, emit);
        lower?.Observe(low, censored: false, isExpected: true, emit);
    }

    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private ReadingRecord ToRecord(double high, double low)
    {
        var above = upper?.Now;
        var below = lower?.Now;
        return new()
        {
            Key = series.Key,
            Time = series.Time,
            Index = series.Index,
            Value = upper is null ? low : high,
            IsLoss = series.Options.TakesLosses,
            Minimum = lower is not null && upper is not null && series.Options.BlockOrDefault is not null ? low : null,
            Place = blockPlace,
            Omitted = Outline?.Pick() ?? 0,
            Status = Status,
            Probability = Nearer(above?.Probability(high), below?.Probability(low)),
            Levels = LevelsAt(above, below),
            Shares = series.Book is { } book && ExceedsALevel(high) ? book.Attribution.OfLoss() : null,
        };
    }
}
