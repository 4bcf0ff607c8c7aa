namespace StreamEvt.Ordering;

/// <summary>A reading that is kept for later, in a form that can be saved.</summary>
internal struct HeldReading(in Reading reading) : ISyncable
{
    public long Ticks = reading.Ticks;
    private double value = reading.Value;
    private int line = reading.Line;
    private bool censored = reading.IsCensored;
    private bool rejected = reading.IsRejected;
    private IReadOnlyList<double>? covariates = reading.Covariates is null ? null : [.. reading.Covariates];

    public readonly Reading ToReading() =>
        new(value)
        {
            Ticks = Ticks,
            Line = line,
            IsCensored = censored,
            IsRejected = rejected,
            Covariates = covariates,
        };

    /// <summary>Whether the two hold the same measurement, wherever and whenever they came.</summary>
    public readonly bool IsLike(in Reading other) =>
        value.Equals(other.Value)
        && censored == other.IsCensored
        && rejected == other.IsRejected
        && (covariates ?? []).SequenceEqual(other.Covariates ?? []);

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Ticks);
        codec.Sync(ref value);
        codec.Sync(ref line);
        codec.Sync(ref censored);
        codec.Sync(ref rejected);
        if (codec.Version > 1)
        {
            List<double> values = [.. covariates ?? []];
            codec.Sync(values);
            covariates = values;
        }
    }
}
