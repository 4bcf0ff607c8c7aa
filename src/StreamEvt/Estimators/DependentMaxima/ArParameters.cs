using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>The parameters of an autoregressive model of maxima. A scale of 0 means that there is no fit.</summary>
internal struct ArParameters : ISyncable
{
    // A value at or beyond a fitted endpoint has no place on the Gumbel scale, so it gets a far one.
    private const double LowestGumbel = -3;
    private const double HighestGumbel = 20;

    public TailStatus Status;
    public double Location;
    public double Scale;
    public double Shape;
    public double Alpha;

    public readonly GeneralizedExtremeValue Marginal => new(Location, Scale, Shape);

    public static ArParameters Of(double[] values) =>
        new()
        {
            Location = values[0],
            Scale = values[1],
            Shape = values[2],
            Alpha = values[3],
        };

    public readonly double[] ToArray() => [Location, Scale, Shape, Alpha];

    public readonly double ToGumbel(double value) =>
        Shape == 0 ? Marginal.ToGumbel(value) : Math.Clamp(Marginal.ToGumbel(value), LowestGumbel, HighestGumbel);

    /// <summary>After h steps the model holds with α^h for α.</summary>
    public readonly ArForecast Forecast(double last, long steps)
    {
        var alpha = double.IsNaN(Alpha) ? 0 : Math.Clamp(Alpha, 0, LogStable.LargestAlpha);
        var memory = Math.Pow(alpha, steps);
        return new(Marginal, memory * ToGumbel(last), LogStable.Near(memory));
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Status);
        codec.Sync(ref Location);
        codec.Sync(ref Scale);
        codec.Sync(ref Shape);
        codec.Sync(ref Alpha);
    }
}
