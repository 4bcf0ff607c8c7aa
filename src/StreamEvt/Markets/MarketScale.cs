using System.Runtime.CompilerServices;
using StreamEvt.Conditioning;

namespace StreamEvt.Markets;

/// <summary>
/// What a loss is scaled by besides its volatility: the time of its bar, a portfolio's size, and the horizon. The
/// volatility learns each bar's loss without them.
/// </summary>
internal sealed class MarketScale(SeriesContext series, VolatilityConditioner volatility) : ISyncable
{
    private readonly bool followsTimes = series.Options is { Seasons: not [], BlockOrDefault: null };
    private readonly int horizon = series.Options.Horizon;
    private TradingPattern? pattern;
    private double lastLoss = double.NaN;

    /// <summary>Null until readings with times have come.</summary>
    public TradingPattern? Pattern => pattern;

    /// <summary>For the bar in hand.</summary>
    public double Factor { get; private set; } = 1;

    /// <summary>When the next bar, or the last of the horizon, is expected; none if that is not known.</summary>
    public long Until => Ahead().Until;

    /// <summary>For the loss over the coming horizon.</summary>
    public double NextFactor => Ahead().Factor * series.NextExposure;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect()
    {
        if (pattern is null && followsTimes && series.Step > 0)
        {
            pattern = new();
        }

        Factor = (pattern?.Expect(series.Ticks, series.Step) ?? 1) * series.Exposure;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value, bool repeated)
    {
        if (horizon > 1)
        {
            value = series.BarLoss;
            repeated = value == lastLoss;
            lastLoss = value;
        }

        var plain = value / Factor;
        if (!repeated && volatility.IsReady)
        {
            pattern?.Learn(plain / volatility.Scale);
        }

        volatility.Learn(plain, repeated);
    }

    /// <summary>A saved pattern is dropped if seasons have been turned off since.</summary>
    public void Sync(StateCodec codec)
    {
        codec.Sync(ref lastLoss);
        var exists = pattern is not null;
        codec.Sync(ref exists);
        var synced = exists ? pattern ?? new() : null;
        synced?.Sync(codec);
        pattern = followsTimes ? synced : null;
    }

    /// <summary>Adds up the variances of the coming bars, as the volatility returns to its mean.</summary>
    private (double Factor, long Until) Ahead()
    {
        var isTimed = pattern is not null && series.Ticks != Clock.None;
        var outlook = isTimed ? pattern!.After(series.Ticks) : default;
        var mix = volatility.Mix;
        var first = mix.Variance;
        var sum = 0.0;
        for (var bar = 0; bar < horizon; bar++)
        {
            var growth = first > 0 ? mix.Variance / first : 1;
            sum += growth * Precise.Square(isTimed ? outlook.Next() : 1);
            mix.AddExpected();
        }

        return (Math.Sqrt(sum), outlook.Ticks);
    }
}
