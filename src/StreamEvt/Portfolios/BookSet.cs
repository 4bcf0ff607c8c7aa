using StreamEvt.Keys;

namespace StreamEvt.Portfolios;

/// <summary>The portfolios of one set of monitors. It joins each to the monitors of its positions, and to its own.</summary>
internal sealed class BookSet(KeyTable table, Admission admission) : ISyncable
{
    private readonly Containment containment = new();

    // What was saved of portfolios that this run does not have, so that a later one can go on with them.
    private readonly SortedDictionary<string, byte[]> resting = new(StringComparer.Ordinal);
    private Book[] books = [];

    public bool IsEmpty => books.Length == 0;

    public IEnumerable<SeriesMonitor> Monitors => table.Monitors;

    public IReadOnlyList<Portfolio> Portfolios
    {
        get;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            var names = value.Select(portfolio => portfolio.Name).ToHashSet();
            if (names.Count < value.Count || value.Any(portfolio => names.Overlaps(portfolio.Positions.Keys)))
            {
                throw new ArgumentException("Each portfolio needs a name that no other portfolio or position has.");
            }

            field = [.. value];
            books = Start();
        }
    } = [];

    public static bool Suits(Portfolio portfolio, SeriesMonitor position) =>
        portfolio.Sizing == Sizing.Quantity ? position.Options.Preset == Preset.Prices : position.Options.TakesLosses;

    /// <summary>Gives a monitor its part, if it is that of a portfolio or of a position.</summary>
    public void Join(SeriesMonitor monitor)
    {
        if (IsEmpty)
        {
            return;
        }

        var holdings = new List<Holding>();
        foreach (var book in books)
        {
            if (book.Find(monitor.Key) is { } holding)
            {
                holding.Monitor = monitor;
                holdings.AddRange(Suits(book.Portfolio, monitor) ? [holding] : []);
            }
        }

        monitor.Transformer.Holdings = [.. holdings];
        monitor.Context.Book = Array.Find(books, book => book.Portfolio.Name == monitor.Key);
    }

    /// <inheritdoc cref="Book.Advance"/>
    public void Advance(bool isEnd, Action<MonitorRecord> emit)
    {
        foreach (var book in books)
        {
            book.Advance(isEnd, emit);
        }
    }

    /// <summary>Finds or starts a portfolio's own monitor; null if the cap on keys refuses it.</summary>
    public SeriesMonitor? MonitorOf(Book book, long ticks, Action<MonitorRecord> emit) =>
        table.FindToChange(book.Portfolio.Name)
        ?? admission.Admit(new() { Key = book.Portfolio.Name, Ticks = ticks }, emit);

    public void Pass(SeriesMonitor monitor, in BookLoss loss, Action<MonitorRecord> emit) =>
        containment.Observe(monitor, loss, emit);

    public void Sync(StateCodec codec)
    {
        if (codec.IsLoading)
        {
            Load(codec);
            return;
        }

        var running = books.Select(book =>
            KeyValuePair.Create(book.Portfolio.Name, Snapshot.Write(SettingsOf(book), book.Sync))
        );
        codec.Length(books.Length + resting.Count);
        foreach (var saved in running.Concat(resting))
        {
            var (name, snapshot) = saved;
            codec.Sync(ref name);
            codec.Sync(ref snapshot);
        }
    }

    private static string SettingsOf(Book book) =>
        $"portfolio {book.Portfolio.Name} by {Names.Of(book.Portfolio.Sizing)}";

    private Book[] Start() => [.. Portfolios.Select(portfolio => new Book(portfolio, this))];

    private void Load(StateCodec codec)
    {
        books = Start();
        resting.Clear();
        for (var left = codec.Length(0); left > 0; left--)
        {
            var name = "";
            byte[] snapshot = [];
            codec.Sync(ref name);
            codec.Sync(ref snapshot);
            if (Array.Find(books, book => book.Portfolio.Name == name) is { } running)
            {
                Snapshot.Read(snapshot, SettingsOf(running), running.Sync);
            }
            else
            {
                resting[name] = snapshot;
            }
        }

        var keys = Portfolios.SelectMany(portfolio => portfolio.Positions.Keys.Append(portfolio.Name));
        foreach (var monitor in keys.Select(table.Find).OfType<SeriesMonitor>())
        {
            Join(monitor);
        }
    }
}
