namespace StreamEvt.Portfolios;

/// <summary>A reading of one position, by its place among the holdings. A value of NaN is a blank.</summary>
internal record struct Quote(int Holding, long Ticks, double Value);

/// <summary>Puts the readings of a portfolio's positions into one order of time, since each series releases its own when it will.</summary>
internal sealed class QuoteQueue(Holding[] holdings) : ISyncable
{
    // A series holds back up to four readings while it doubts their time.
    private const int MostBarsHeld = 5;

    private readonly List<Quote> quotes = [];
    private int taken;

    public bool IsEmpty => taken == quotes.Count;

    public Quote First => quotes[taken];

    public void Add(Quote quote)
    {
        var place = quotes.Count;
        while (place > taken && quote.Ticks != Clock.None && quotes[place - 1].Ticks > quote.Ticks)
        {
            place--;
        }

        quotes.Insert(place, quote);
    }

    public void RemoveFirst()
    {
        taken++;
        if (2 * taken >= quotes.Count)
        {
            quotes.RemoveRange(0, taken);
            taken = 0;
        }
    }

    /// <summary>Whether a position may yet release a reading from before the first.</summary>
    public bool MustWait(long bar)
    {
        var span = quotes[^1].Ticks - First.Ticks;
        var isShort = quotes.Count - taken <= MostBarsHeld * holdings.Length;
        foreach (var holding in holdings)
        {
            var isPatient = isShort || span <= holding.Monitor?.Options.Lateness.Ticks + MostBarsHeld * bar;
            if (holding.Turn.Missed < Rounds.StaleAfter && holding.MayPrecede(First.Ticks) && isPatient)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Quotes are saved under their keys, since the positions may have changed by the next run.</summary>
    public void Sync(StateCodec codec)
    {
        var count = codec.Length(quotes.Count - taken);
        for (var i = 0; i < count; i++)
        {
            var (place, ticks, value) = codec.IsLoading ? default : quotes[taken + i];
            var key = holdings[place].Key;
            codec.Sync(ref key);
            codec.Sync(ref ticks);
            codec.Sync(ref value);
            if (codec.IsLoading && Array.FindIndex(holdings, holding => holding.Key == key) is >= 0 and var found)
            {
                quotes.Add(new(found, ticks, value));
            }
        }
    }
}
