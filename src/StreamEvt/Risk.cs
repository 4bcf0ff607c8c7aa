using System.Globalization;
using static System.FormattableString;

namespace StreamEvt;

/// <summary>How rarely a level may be exceeded: a chance per reading, or a mean time between exceedances.</summary>
public readonly record struct Risk
{
    internal const double Smallest = 1e-12;
    internal const double Largest = 0.5;

    private Risk(double? probability, Extent? period)
    {
        Probability = probability;
        Period = period;
    }

    /// <summary>The chance per reading, or null for a return period in time.</summary>
    public double? Probability { get; }

    /// <summary>The mean time between exceedances, or null for a chance per reading.</summary>
    public Extent? Period { get; }

    /// <summary>The same as <see cref="Of"/>, so that <c>Risks = [0.01, 0.001]</c> can be written.</summary>
    public static implicit operator Risk(double probability) => Of(probability);

    /// <summary>A whole number is no chance, so it is a return period in readings: 1000 is a risk of 0.001.</summary>
    public static implicit operator Risk(int period) => OnceIn(Extent.Of(period));

    /// <summary>The same as <see cref="OnceIn(TimeSpan)"/>.</summary>
    public static implicit operator Risk(TimeSpan period) => OnceIn(period);

    /// <summary>
    /// A chance per reading, from 1e-12 to 0.5: 0.01 is the level that one reading in a hundred exceeds.
    /// </summary>
    public static Risk Of(double probability)
    {
        if (probability is >= Smallest and <= Largest)
        {
            return new(probability, null);
        }

        var message = Invariant(
            $"A risk is the chance of exceeding a level, from 1e-12 to 0.5, and {probability} is not."
        );
        var looksLikeAQuantile = probability is > Largest and < 1;
        if (looksLikeAQuantile)
        {
            message += Invariant($" For the {probability} quantile, ask for {1 - (decimal)probability}.");
        }
        else if (probability >= 2)
        {
            message += " For once in so many readings, ask for a return period.";
        }

        throw new ArgumentException(message);
    }

    /// <summary>
    /// A return period. One in time follows the observed sampling rate; one in readings is at least 2.
    /// </summary>
    public static Risk OnceIn(Extent period)
    {
        period.ThrowIfEmpty(nameof(period));
        return period.Count is { } count ? Of(1.0 / count) : new(null, period);
    }

    /// <summary>A return period in time, which follows the observed sampling rate.</summary>
    public static Risk OnceIn(TimeSpan period) => OnceIn(Extent.Of(period));

    /// <summary>
    /// The chance per reading, given the mean time between readings; NaN if that is needed and unknown.
    /// </summary>
    public double PerReading(TimeSpan? interval) => PerReading(interval?.Ticks ?? double.NaN);

    /// <summary>The probability or the period, as the command line takes it.</summary>
    public override string ToString() =>
        Period?.ToString() ?? Probability?.ToString("0.############", CultureInfo.InvariantCulture) ?? "";

    internal double PerReading(double interval) =>
        Probability ?? Math.Clamp(interval / Period.GetValueOrDefault().Ticks, Smallest, Largest);
}
