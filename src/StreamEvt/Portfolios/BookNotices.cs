namespace StreamEvt.Portfolios;

/// <summary>Warns of whatever makes a portfolio's risk other than it seems.</summary>
internal sealed class BookNotices(Portfolio portfolio, Holding[] holdings) : ISyncable
{
    private const int MostNamed = 5;
    private const int RoundsToStart = 3;
    private const double MostLeverage = 20;
    private const int BarsApart = 5;
    private const int ReadingsToFindAPosition = 1000;

    private long strays;
    private long roundsUnpriced;
    private bool hasToldOfChange;
    private long readings;

    /// <summary>Whether the saved state had other keys.</summary>
    public bool HaveKeysChanged { get; set; }

    /// <summary>Call it before the price joins a round.</summary>
    public void CheckOrder(Holding holding, long ticks, Rounds rounds, Action<MonitorRecord> emit)
    {
        var isFarBehind = ticks != Clock.None && rounds.Bar > 0 && rounds.End - ticks > BarsApart * rounds.Bar;
        strays += isFarBehind ? 1 : 0;
        if (isFarBehind && long.IsPow2(strays) && strays is 1 or > 1000)
        {
            var message =
                $"The prices of {holding.Key} come long after those of the other positions, so its moves count at the wrong times. "
                + "Send a portfolio's prices together, in time order.";
            emit(Notice(ticks, message));
        }
    }

    /// <summary>Call it after each reading of any series. With no position among them there are no rounds to warn in.</summary>
    public void CheckKeys(IEnumerable<SeriesMonitor> all, bool isEnd, Action<MonitorRecord> emit)
    {
        readings++;
        var isDue = isEnd ? readings <= ReadingsToFindAPosition : readings == ReadingsToFindAPosition;
        if (isDue && holdings.All(holding => !holding.IsQuoted) && all.FirstOrDefault() is { } other)
        {
            var example = holdings.Any(holding => holding.Monitor is not null) ? "" : $" One series is '{other.Key}'.";
            emit(Notice(Clock.None, Unpriced() + example));
        }
    }

    /// <summary>Call it after each round.</summary>
    public void CheckPositions(long ticks, Action<MonitorRecord> emit)
    {
        var isUnpriced = false;
        var hasGoneStale = false;
        var hasChanged = HaveKeysChanged;
        foreach (var holding in holdings)
        {
            isUnpriced |= !holding.IsQuoted;
            hasGoneStale |= HasGoneStale(holding);
            hasChanged |= holding.HasChangedSize;
        }

        roundsUnpriced = isUnpriced ? roundsUnpriced + 1 : 0;
        if (roundsUnpriced == RoundsToStart)
        {
            emit(Notice(ticks, Unpriced()));
        }

        if (hasGoneStale)
        {
            var message =
                $"There has been no price of {Names(HasGoneStale)} for {Rounds.StaleAfter} readings. "
                + "The last one stands, so the risk may be understated.";
            emit(Notice(ticks, message));
        }

        if (hasChanged && !hasToldOfChange)
        {
            hasToldOfChange = true;
            var message =
                "The positions differ from those in the state. Levels follow the gross exposure at once, "
                + "and a new mix only as its losses come. Replay the history for the risk of the new mix.";
            emit(Notice(ticks, message));
        }
    }

    /// <summary>What the reader of today's figures must know, for as long as it holds; null for nothing.</summary>
    public string? Caveat(Rounds rounds)
    {
        if (Array.Exists(holdings, holding => !holding.IsQuoted))
        {
            return $"there is no price yet of {Names(holding => !holding.IsQuoted)}";
        }

        var caveats = new List<string>();
        if (holdings.Max(holding => holding.Turn.Missed) is > 0 and var missed)
        {
            caveats.Add(
                $"there has been no price of {Names(holding => holding.Turn.Missed > 0)} for up to {Show.Count(missed, "reading")}, so the risk may be understated"
            );
        }

        if (rounds.HasPrice)
        {
            caveats.Add(
                $"the latest prices are not counted yet, and wait for that of {Names(holding => holding.Turn.IsAwaited)}"
            );
        }

        if (
            portfolio.Sizing == Sizing.Weight
            && portfolio.Positions.Values.Sum(Math.Abs) is > MostLeverage and var gross
        )
        {
            caveats.Add($"the weights come to {Show.Number(gross, 3)} times the capital (write 60% for sixty percent)");
        }

        return caveats.Count > 0 ? string.Join("; ", caveats) : null;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref strays);
        codec.Sync(ref roundsUnpriced);
    }

    private static bool HasGoneStale(Holding holding) => holding.IsQuoted && holding.Turn.Missed == Rounds.StaleAfter;

    private string Unpriced()
    {
        var unfit = holdings.Any(holding => holding.Monitor is { } monitor && !BookSet.Suits(portfolio, monitor));
        var advice = unfit
            ? "Weights need series of the preset prices or returns, and quantities need prices."
            : "Its keys must be those of the series, letter for letter.";
        return $"There is no price yet of {Names(holding => !holding.IsQuoted)}, and the portfolio has no value until there is. {advice}";
    }

    private string Names(Func<Holding, bool> isMeant)
    {
        string[] keys = [.. holdings.Where(isMeant).Select(holding => holding.Key)];
        var named = string.Join(", ", keys.Take(MostNamed));
        return keys.Length > MostNamed ? $"{named} and {keys.Length - MostNamed} more" : named;
    }

    private Notice Notice(long ticks, string message) =>
        new()
        {
            Key = portfolio.Name,
            Time = Clock.ToTime(ticks),
            Kind = NoticeKind.Portfolio,
            Message = message,
        };
}
