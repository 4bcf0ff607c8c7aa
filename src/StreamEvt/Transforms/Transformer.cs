using System.Runtime.CompilerServices;
using StreamEvt.Ordering;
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
    private Losses losses = new(series.Options.Preset);
    private long accepted;
    private long missing;
    private long rejected;

    public long Accepted => accepted;

    public long Missing => missing;

    public long Rejected => rejected;

    public bool NeedsTimes => screen.NeedsTimes;

    public BlockSequence? Blocks => blocks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(in Reading reading, Action<MonitorRecord> emit)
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
            tails.Judge(value, value, screen.IsCensored(reading), emit);
        }
        else
        {
            AddToBlock(reading, value, emit);
        }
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
        series.NextBlock = blocks?.OpenSince;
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
