using System.Runtime.CompilerServices;
using StreamEvt.Ordering;
using StreamEvt.Portfolios;
using StreamEvt.Windows;

namespace StreamEvt.Transforms;

/// <summary>Takes readings in time order, and turns those that can be used into the values that are judged.</summary>
internal sealed class Transformer(SeriesContext series, TailPair tails) : IOrderedReadings
{
    private readonly Screen screen = new(series.Options);
    private readonly bool takesLosses = series.Options.TakesLosses;
    private readonly BlockSequence? blocks = series.Options.BlockOrDefault is { } length
        ? new(length, series.Options.YearStart)
        : null;
    private readonly LossWindow? horizon = series.Options.Horizon > 1 ? new(series.Options.Horizon) : null;
    private Losses losses = new(series.Options.Preset);
    private long accepted;
    private long missing;
    private long rejected;

    public long Accepted => accepted;

    public long Missing => missing;

    public long Rejected => rejected;

    public bool NeedsTimes => screen.NeedsTimes;

    /// <inheritdoc cref="Screen.UncensoredRange"/>
    public (double Least, double Most) UncensoredRange => screen.UncensoredRange;

    /// <summary>Whether values are judged as they stand, not as losses or in blocks.</summary>
    public bool IsPlain { get; } = !series.Options.TakesLosses && series.Options.BlockOrDefault is null;

    public BlockSequence? Blocks => blocks;

    /// <summary>The positions that portfolios have in the series.</summary>
    public Holding[] Holdings { get; set; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!screen.Passes(reading))
        {
            Refuse(reading, emit);
            return;
        }

        accepted++;
        if (takesLosses)
        {
            TakePriceOrReturn(reading, emit);
        }
        else
        {
            Judge(reading, reading.Value, emit);
        }
    }

    /// <summary>Whether a reading's value is judged as it stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakesAsItIs(in Reading reading) => IsPlain && screen.IsInRange(reading);

    /// <summary>The fast twin of <see cref="Take(in Reading, Action{MonitorRecord})"/>, for such a reading in step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeInStep(in Reading reading, Action<MonitorRecord> emit)
    {
        accepted++;
        series.AdvanceInStep(reading.Ticks, reading.Covariates);
        tails.Judge(reading.Value, reading.Value, screen.IsCensored(reading), emit);
    }

    public void CountRun(int readings) => accepted += readings;

    /// <summary>Takes a portfolio's loss, in place of a reading.</summary>
    public void Take(in BookLoss loss, Action<MonitorRecord> emit)
    {
        var reading = new Reading { Ticks = loss.Ticks };
        if (screen.LacksTime(reading))
        {
            Reject(reading, screen.Fault(reading), emit);
            return;
        }

        accepted++;
        series.Exposure = loss.Exposure;
        series.NextExposure = loss.NextExposure;
        TakeLoss(reading, loss.Loss, emit);
    }

    public void Reject(in Reading reading, string cause, Action<MonitorRecord> emit)
    {
        rejected++;
        if (Repeats.IsWorthANotice(rejected))
        {
            emit(series.Notice(NoticeKind.Rejected, reading, cause));
        }
    }

    public void GoBack(Action<MonitorRecord> emit)
    {
        // An episode would otherwise end before it began.
        tails.Close(CloseReason.Recovered, emit);
        blocks?.Restart();
        foreach (var holding in Holdings)
        {
            holding.GoBack();
        }
    }

    /// <summary>Judges the open block as it stands, as if a reading of the block from <paramref name="following"/> had come.</summary>
    public void EndBlock(long following)
    {
        series.NextBlock = following;
        if (blocks?.Flush() is { } full)
        {
            JudgeBlock(full, null, _ => { });
        }
    }

    public void SyncCounts(StateCodec codec)
    {
        codec.Sync(ref accepted);
        codec.Sync(ref missing);
        codec.Sync(ref rejected);
    }

    public void Sync(StateCodec codec)
    {
        losses.Sync(codec);
        blocks?.Sync(codec);
        horizon?.Sync(codec);
        series.NextBlock = blocks?.OpenSince;
    }

    [MethodImpl(HotPath.Options)]
    private void TakePriceOrReturn(in Reading reading, Action<MonitorRecord> emit)
    {
        Report(reading.Ticks, reading.Value);
        if (losses.Take(reading.Value) is { } loss)
        {
            TakeLoss(reading, loss, emit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeLoss(in Reading reading, double loss, Action<MonitorRecord> emit)
    {
        series.BarLoss = loss;
        horizon?.Add(loss);
        if (horizon is not { IsFull: false })
        {
            Judge(reading, horizon?.Sum ?? loss, emit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Judge(in Reading reading, double value, Action<MonitorRecord> emit)
    {
        if (blocks is null)
        {
            series.Advance(reading.Ticks, reading.Covariates);
            tails.Judge(value, value, screen.IsCensored(reading), emit);
        }
        else
        {
            AddToBlock(reading, value, emit);
        }
    }

    private void Report(long ticks, double value)
    {
        foreach (var holding in Holdings)
        {
            holding.Report(ticks, value);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Refuse(in Reading reading, Action<MonitorRecord> emit)
    {
        // A row whose time could not be read says nothing of any round.
        if (reading.Ticks != Clock.None || series.Ticks == Clock.None)
        {
            Report(reading.Ticks, double.NaN);
        }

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

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddToBlock(in Reading reading, double value, Action<MonitorRecord> emit)
    {
        var finished = blocks?.Add(reading with { Value = value, IsCensored = screen.IsCensored(reading) });
        series.NextBlock = blocks?.OpenSince;
        if (finished is { } block)
        {
            // A reading's covariates are its block's only if it is the block.
            JudgeBlock(block, series.Options.BlockOrDefault?.Count == 1 ? reading.Covariates : null, emit);
        }
    }

    private void JudgeBlock(Block block, IReadOnlyList<double>? covariates, Action<MonitorRecord> emit)
    {
        tails.ExpectBlock(block.Index);
        series.Advance(Clock.ToTicks(block.Start), covariates);
        tails.Judge(block.Maximum, block.Minimum, block.IsCensored, emit);
    }
}
