using StreamEvt.Markets;

namespace StreamEvt.Portfolios;

/// <summary>
/// Groups the prices of a portfolio's positions into rounds, each of which gives one reading. A round ends when every
/// position has a price, or when a price of the next bar comes.
/// </summary>
internal sealed class Rounds(Holding[] holdings) : ISyncable
{
    /// <summary>A position that has missed this many rounds is not waited for, unless it sends blanks.</summary>
    public const int StaleAfter = 20;

    // In bars: the most that a position's price may lag, and how near to its usual time a blank must come.
    private const double LongestLag = 0.9;
    private const double BlankTolerance = 0.05;

    private BarLength bar;

    // Of the open round, or else of the last one.
    private long start;
    private long end;
    private long shortestStep;
    private bool isOpen;
    private bool hasPrice;
    private int awaited;

    /// <summary>The time of the latest price that was in time.</summary>
    public long End => end;

    public long Bar => bar.Ticks;

    /// <summary>Whether the open round has a price, and so would give a reading.</summary>
    public bool HasPrice => isOpen && hasPrice;

    public bool IsOpen => isOpen;

    public bool IsComplete => isOpen && awaited == 0;

    /// <summary>Whether a reading ends the open round before it joins the next.</summary>
    public bool IsBeyond(Holding holding, long ticks, bool isBlank)
    {
        if (!isOpen)
        {
            return false;
        }

        if (ticks == Clock.None)
        {
            return holding.Turn.HasPrice || (!holding.Turn.IsAwaited && holding.Turn.Missed < StaleAfter);
        }

        var isSecondPrice = !isBlank && holding.Turn.HasPrice && ticks > holding.Turn.PricedAt;
        var mostBars = HasLag(holding) ? 0.5 : LongestLag;
        return isSecondPrice || (!isBlank && Bar > 0 && Aligned(holding, ticks) - start > mostBars * Bar);
    }

    /// <summary>Whether a price belongs to a round that has ended.</summary>
    public bool IsLate(Holding holding, long ticks) =>
        ticks != Clock.None && (isOpen ? start - Aligned(holding, ticks) > Bar / 2 && Bar > 0 : ticks <= end);

    public void AddPrice(Holding holding, long ticks)
    {
        ref var turn = ref holding.Turn;
        var isLate = IsLate(holding, ticks);
        if (turn.PricedAt != Clock.None && ticks > turn.PricedAt)
        {
            NoteStep(ticks - turn.PricedAt);
        }

        turn.PricedAt = ticks;
        turn.Missed = 0;
        if (isLate)
        {
            return;
        }

        Open(holding, ticks);
        turn.Lag = ticks - start;
        turn.HasPrice = true;
        hasPrice = true;
        end = ticks == Clock.None ? Clock.None : Math.Max(end, ticks);
        Release(ref turn);
    }

    /// <summary>A blank at a position's usual time says that its price will not come.</summary>
    public void AddBlank(Holding holding, long ticks)
    {
        holding.Turn.BlankAt = ticks;
        if (ticks == Clock.None)
        {
            Open(holding, ticks);
        }

        if (isOpen && (ticks == Clock.None || IsBlank(holding)))
        {
            Release(ref holding.Turn);
        }
    }

    public void Close()
    {
        foreach (var holding in holdings)
        {
            holding.Turn.Missed += holding.Turn.HasPrice || !hasPrice ? 0 : 1;
            holding.Turn.HasPrice = false;
            holding.Turn.IsAwaited = false;
        }

        bar.Learn(shortestStep);
        shortestStep = 0;
        isOpen = false;
        hasPrice = false;
    }

    /// <summary>Forgets times that have proved wild.</summary>
    public void GoBack()
    {
        Close();
        end = Clock.None;
    }

    /// <summary>The holdings are synced first.</summary>
    public void Sync(StateCodec codec)
    {
        bar.Sync(codec);
        codec.Sync(ref start);
        codec.Sync(ref end);
        codec.Sync(ref shortestStep);
        codec.Sync(ref isOpen);
        codec.Sync(ref hasPrice);
        awaited = holdings.Count(holding => holding.Turn.IsAwaited);
    }

    /// <summary>A round teaches one step, or a weekend would count once for each position. The very first serves at once.</summary>
    private void NoteStep(long step)
    {
        shortestStep = shortestStep == 0 ? step : Math.Min(shortestStep, step);
        if (Bar == 0)
        {
            bar.Learn(step);
        }
    }

    private void Open(Holding first, long ticks)
    {
        if (isOpen)
        {
            return;
        }

        var lastStart = start;
        isOpen = true;
        start = ticks == Clock.None ? Clock.None : Aligned(first, ticks);
        awaited = 0;
        foreach (var holding in holdings)
        {
            var sendsBlanks = holding.Turn.BlankAt != Clock.None && holding.Turn.BlankAt >= lastStart;
            holding.Turn.IsAwaited = (holding.Turn.Missed < StaleAfter || sendsBlanks) && !IsBlank(holding);
            awaited += holding.Turn.IsAwaited ? 1 : 0;
        }
    }

    private void Release(ref Turn turn)
    {
        awaited -= turn.IsAwaited ? 1 : 0;
        turn.IsAwaited = false;
    }

    private bool IsBlank(Holding holding) =>
        holding.Turn.BlankAt != Clock.None
        && HasLag(holding)
        && Math.Abs(Aligned(holding, holding.Turn.BlankAt) - start) <= BlankTolerance * Bar;

    private bool HasLag(Holding holding) => Math.Abs(holding.Turn.Lag) < LongestLag * Bar;

    /// <summary>The start of the round that a position's reading at this time would usually belong to.</summary>
    private long Aligned(Holding holding, long ticks) => HasLag(holding) ? ticks - (long)holding.Turn.Lag : ticks;
}
