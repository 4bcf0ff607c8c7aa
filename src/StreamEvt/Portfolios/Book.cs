namespace StreamEvt.Portfolios;

/// <summary>Passes a portfolio's loss to its monitor, with the gross exposure before and after it.</summary>
internal readonly record struct BookLoss(long Ticks, double Loss, double Exposure, double NextExposure);

/// <summary>A running portfolio. It takes its positions' readings, and turns each round of them into a loss.</summary>
internal sealed class Book : ISyncable
{
    // Keeps a loss for each unit of exposure finite.
    private const double LeastExposure = 1e-100;

    private readonly Holding[] holdings;
    private readonly Dictionary<string, int> places;
    private readonly QuoteQueue queue;
    private readonly Rounds rounds;
    private readonly BookNotices notices;
    private readonly BookSet set;

    public Book(Portfolio portfolio, BookSet set)
    {
        this.set = set;
        Portfolio = portfolio;
        var positions = portfolio.Positions.OrderBy(position => position.Key, StringComparer.Ordinal);
        holdings = [.. positions.Select(position => new Holding(this, position.Key, position.Value))];
        places = holdings.Index().ToDictionary(holding => holding.Item.Key, holding => holding.Index);
        queue = new(holdings);
        rounds = new(holdings);
        notices = new(portfolio, holdings);
        Attribution = new(holdings);
    }

    public Portfolio Portfolio { get; }

    public Attribution Attribution { get; }

    /// <inheritdoc cref="BookNotices.Caveat"/>
    public string? Caveat => notices.Caveat(rounds);

    private double GrossExposure => Math.Max(holdings.Sum(holding => Math.Abs(holding.Exposure)), LeastExposure);

    public Holding? Find(string key) => places.TryGetValue(key, out var place) ? holdings[place] : null;

    public void Report(Holding holding, long ticks, double value) => queue.Add(new(places[holding.Key], ticks, value));

    public void GoBack() => rounds.GoBack();

    /// <summary>Takes the readings that have come, as far as no earlier ones can follow. At the end of the input none can.</summary>
    public void Advance(bool isEnd, Action<MonitorRecord> emit)
    {
        while (!queue.IsEmpty)
        {
            var (place, ticks, value) = queue.First;
            var holding = holdings[place];
            var isBlank = double.IsNaN(value);
            var endsRound = rounds.IsBeyond(holding, ticks, isBlank);
            var opensRound = endsRound || !(rounds.IsOpen || isBlank);
            if (opensRound && !isEnd && queue.MustWait(rounds.Bar))
            {
                return;
            }

            if (endsRound)
            {
                EndRound(emit);
            }

            queue.RemoveFirst();
            Take(holding, ticks, value, emit);
        }

        if (isEnd && rounds.HasPrice)
        {
            EndRound(emit);
        }

        notices.CheckKeys(set.Monitors, isEnd, emit);
    }

    /// <summary>Positions are saved under their keys, so they may change between runs.</summary>
    public void Sync(StateCodec codec)
    {
        var count = codec.Length(holdings.Length);
        for (var i = 0; i < count; i++)
        {
            var key = codec.IsLoading ? "" : holdings[i].Key;
            codec.Sync(ref key);
            var holding = Find(key);
            notices.HaveKeysChanged |= holding is null || count != holdings.Length;
            (holding ?? new(this, key, 0)).Sync(codec);
        }

        queue.Sync(codec);
        rounds.Sync(codec);
        notices.Sync(codec);
        Attribution.Sync(codec);
    }

    private void Take(Holding holding, long ticks, double value, Action<MonitorRecord> emit)
    {
        if (double.IsNaN(value))
        {
            rounds.AddBlank(holding, ticks);
        }
        else
        {
            notices.CheckOrder(holding, ticks, rounds, emit);
            rounds.AddPrice(holding, ticks);
            holding.Quote(value);
        }

        if (rounds.IsComplete)
        {
            EndRound(emit);
        }
    }

    /// <summary>There is a loss only once every position has a price to start from: a part of the risk would mislead.</summary>
    private void EndRound(Action<MonitorRecord> emit)
    {
        var hasPrice = rounds.HasPrice;
        rounds.Close();
        if (!hasPrice || set.MonitorOf(this, rounds.End, emit) is not { } monitor)
        {
            return;
        }

        var exposure = GrossExposure;
        var couldLose = Array.TrueForAll(holdings, holding => holding.CanLose);
        var loss = 0.0;
        foreach (var holding in holdings)
        {
            holding.Revalue();
            loss += holding.Loss;
        }

        notices.CheckPositions(rounds.End, emit);
        if (couldLose)
        {
            Attribution.Learn(loss / exposure, monitor.Options.Horizon);
            set.Pass(monitor, new(rounds.End, loss, exposure, GrossExposure), emit);
        }
    }
}
