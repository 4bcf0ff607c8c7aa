using StreamEvt.Transforms;

namespace StreamEvt.Portfolios;

/// <summary>One position of a running portfolio: its prices, and what it has lost.</summary>
internal sealed class Holding(Book book, string key, double size) : ISyncable
{
    // Keeps a loss and its square finite.
    private const double LargestMove = 1e50;

    private readonly double size = size;
    private double price = double.NaN;
    private double latest = double.NaN;
    private double returns;
    private double covariance;
    private double savedSize = size;
    private LossWindow? window;
    private long queuedUntil;

    /// <summary>Its place in the rounds.</summary>
    public Turn Turn = new();

    public string Key => key;

    /// <summary>The monitor of its series, once that has started.</summary>
    public SeriesMonitor? Monitor { get; set; }

    /// <summary>Whether it has had a price or a return.</summary>
    public bool IsQuoted => !double.IsNaN(latest);

    /// <summary>Whether the open round can give it a loss. A price needs an earlier one for that.</summary>
    public bool CanLose => TakesReturns ? IsQuoted : !double.IsNaN(price);

    public bool HasChangedSize => savedSize != size;

    /// <summary>What it loses when its price falls to nothing.</summary>
    public double Exposure => book.Portfolio.Sizing == Sizing.Quantity ? size * price : size;

    /// <summary>What it lost in the last round.</summary>
    public double Loss { get; private set; }

    public double LossOverHorizon => window?.Sum ?? Loss;

    /// <summary>Its moving covariance with the portfolio, at today's exposure.</summary>
    public double Covariance => Exposure * covariance;

    /// <summary>Its loss in the last round for each unit of exposure: minus its simple return.</summary>
    private double Fall { get; set; }

    private bool TakesReturns => Monitor?.Options.Preset == Preset.Returns;

    /// <summary>Takes a reading from its series, in time order. NaN says that it had no usable value.</summary>
    public void Report(long ticks, double value)
    {
        queuedUntil = ticks;
        book.Report(this, ticks, value);
    }

    public void GoBack() => book.GoBack();

    /// <summary>Whether its series holds back readings that may be earlier than this time.</summary>
    public bool MayPrecede(long ticks) => Monitor is { Intake.Waiting: > 0 } && queuedUntil < ticks;

    public void Quote(double value)
    {
        returns += TakesReturns ? value : 0;
        latest = TakesReturns ? 1 : value;
    }

    /// <summary>Ends a round. Without a new price the last one stands, and the whole move counts when one comes.</summary>
    public void Revalue()
    {
        Fall = Precise.Clip(TakesReturns ? -returns : 1 - latest / price, LargestMove);
        Loss = Precise.Clip(Exposure * Fall, LargestMove) + 0.0;
        price = latest;
        returns = 0;
    }

    /// <summary>Learns how it moved with the portfolio, whose loss is given for each unit of gross exposure.</summary>
    public void Learn(double portfolioFall, double weight, int horizon)
    {
        covariance += weight * (Fall * portfolioFall - covariance);
        savedSize = size;
        if (horizon > 1)
        {
            window ??= new(horizon);
            window.Add(Loss);
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref price);
        codec.Sync(ref latest);
        codec.Sync(ref returns);
        codec.Sync(ref covariance);
        codec.Sync(ref savedSize);
        codec.Sync(ref queuedUntil);
        Turn.Sync(codec);
        var horizon = window?.Length ?? 0;
        codec.Sync(ref horizon);
        window = horizon > 0 ? window ?? new(horizon) : null;
        window?.Sync(codec);
    }
}
