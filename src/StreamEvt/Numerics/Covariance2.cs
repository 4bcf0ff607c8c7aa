namespace StreamEvt.Numerics;

/// <summary>The covariance matrix of two estimates.</summary>
internal readonly record struct Covariance2(double First, double Cross, double Second)
{
    public static Covariance2 Unknown => new(double.NaN, double.NaN, double.NaN);

    /// <summary>The variance of a × first + b × second.</summary>
    public double Of(double a, double b) => a * a * First + 2 * a * b * Cross + b * b * Second;

    /// <summary>Scaled so that the first variance is the one given, if any.</summary>
    public Covariance2 WithFirst(double? variance) => variance is { } known ? Over(First / known) : this;

    public Covariance2 Over(double count) => new(First / count, Cross / count, Second / count);
}
