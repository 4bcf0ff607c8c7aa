using System.Runtime.InteropServices;
using StreamEvt.Conditioning;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// One whole series as it is analysed: in time order, as losses or block extremes if asked, and less its baseline under
/// the sensor preset. It does not change, so it serves any number of analyses.
/// </summary>
public sealed class PreparedSeries
{
    private const int UsualBaseline = 100;
    private const int LeastYears = 10;
    private const int LeastBlocks = 20;
    private const int UsualBlocks = 50;
    private const int LeastValuesPerBlock = 10;

    private static readonly Extent[] ShorterBlocks = [.. "1mo 1w 1d 1h 1min".Split(' ').Select(Extent.Parse)];

    private readonly SeriesOptions options;

    // The oriented baseline at a time, or at the end; null unless the values are rises over it.
    private Func<long?, double>? baselineAt;

    /// <summary>The block maxima of a prepared series.</summary>
    private PreparedSeries(PreparedSeries whole, Extent length)
    {
        options = whole.options with { Block = length, Covariates = [] };
        Key = whole.Key;
        baselineAt = whole.baselineAt;
        Oriented = whole.Oriented;
        TakeMaxima(length);
    }

    private PreparedSeries(List<Reading> readings, SeriesOptions options)
    {
        this.options = options;
        Key = readings.Count > 0 ? readings[0].Key : Reading.DefaultKey;
        if (readings.Exists(reading => reading.Key != Key))
        {
            throw new ArgumentException("The readings have several keys. Prepare each series by itself.");
        }

        Rejected = readings.RemoveAll(IsUnusable);
        Missing = readings.Count(IsMissing);

        // In a block, a missing value still takes its place.
        if (options.Block is null)
        {
            readings.RemoveAll(IsMissing);
        }

        Oriented = IsOrdered(readings) ? readings : [.. readings.OrderBy(reading => reading.Ticks)];
        Orient();
        if (options.Block is { } length)
        {
            TakeMaxima(length);
        }

        if (options.Preset == Preset.Sensor)
        {
            RemoveBaseline(options.Baseline ?? Extent.Of(UsualBaseline));
        }
    }

    /// <summary>The key of the readings.</summary>
    public string Key { get; }

    /// <summary>Upper or lower. Under the financial presets the upper tail is the losses.</summary>
    public Tail Tail => options.Tail;

    /// <summary>The prepared values, in time order. A block has the time of its start.</summary>
    public IReadOnlyList<Reading> Readings =>
        field ??= (Tail == Tail.Lower ? Oriented.ConvertAll(Negated) : Oriented).AsReadOnly();

    /// <summary>How many readings were NaN or infinite.</summary>
    public int Missing { get; }

    /// <summary>How many readings their source rejected, or were prices of zero or less.</summary>
    public int Rejected { get; }

    /// <summary>What the values are, in words, such as "maxima of losses in blocks of 1y".</summary>
    public string Description
    {
        get
        {
            var values = options.Preset switch
            {
                Preset.Returns or Preset.Prices => "losses",
                Preset.Sensor => "rises over a moving baseline",
                _ => "values",
            };
            var extremes = Tail == Tail.Lower ? "minima" : "maxima";
            return options.Block is null or { Count: 1 }
                ? values
                : $"{extremes} of {values} in blocks of {options.Block}";
        }
    }

    /// <summary>The mean time from one value to the next; null without times.</summary>
    public TimeSpan? Interval => Clock.ToDuration(IntervalTicks);

    /// <summary>The length of the blocks; null without blocks.</summary>
    public Extent? Block => options.Block;

    /// <summary>The starts of the blocks that were left out, since they held under three quarters of the usual data.</summary>
    public IReadOnlyList<DateTimeOffset> ShortBlocks { get; private set; } = [];

    /// <summary>
    /// Return periods that suit the length of the record: 10 and 100 years from five years of it, and shorter ones
    /// for less. Without times they are 1,000 and 10,000 values.
    /// </summary>
    public IReadOnlyList<Risk> UsualPeriods
    {
        get
        {
            var periods = (
                IsTimed ? TimeSpan.FromTicks(Oriented[^1].Ticks - Oriented[0].Ticks).TotalDays : double.NaN
            ) switch
            {
                >= 5 * 365 => "10y 100y",
                >= 90 => "1y 10y",
                >= 10 => "30d 1y",
                >= 0.5 => "1d 30d",
                _ => "1000 10000",
            };
            return [.. periods.Split(' ').Select(period => Risk.OnceIn(Extent.Parse(period)))];
        }
    }

    /// <summary>The values, negated for the lower tail, so that higher is always more extreme.</summary>
    internal List<Reading> Oriented { get; private set; }

    /// <summary>Turns an oriented value into the user's, and back.</summary>
    internal double Sign => Tail == Tail.Lower ? -1 : 1;

    internal bool HasBlocks => options.Block is not null;

    /// <summary>Each block's place along the stream; empty without blocks.</summary>
    internal List<long> Places { get; private set; } = [];

    internal IReadOnlyList<Covariate> Covariates => options.Covariates;

    internal bool IsTimed => Oriented is [{ Ticks: > 0 } first, .., var last] && last.Ticks > first.Ticks;

    internal Sampling Sampling => field ??= new(Oriented);

    /// <summary>
    /// The time that one value stands for, in which an outage has no part. A market that is shut is no outage: it has
    /// no losses to miss.
    /// </summary>
    internal double ObservedIntervalTicks =>
        !IsTimed || HasBlocks || options.Preset is Preset.Returns or Preset.Prices
            ? IntervalTicks
            : Sampling.ObservedTicks / (Oriented.Count - 1);

    /// <summary>NaN without times.</summary>
    internal double IntervalTicks
    {
        get
        {
            if (options.Block?.Duration is { } length)
            {
                return length.Ticks;
            }

            if (Oriented is not [{ Ticks: > 0 } first, .., var last] || last.Ticks <= first.Ticks)
            {
                return double.NaN;
            }

            var steps = HasBlocks ? Places[^1] - Places[0] : Oriented.Count - 1;
            return (double)(last.Ticks - first.Ticks) / steps;
        }
    }

    /// <summary>Prepares the readings of one series, which may come in any order.</summary>
    /// <param name="readings">The readings. They are copied.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <exception cref="ArgumentException">
    /// The keys differ, both tails are asked for, or a block is a duration and a reading has no time.
    /// </exception>
    public static PreparedSeries Of(IEnumerable<Reading> readings, SeriesOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(readings);
        options ??= new();
        return options.Tail == Tail.Both
            ? throw new ArgumentException("A series is prepared for one tail, upper or lower.", nameof(options))
            : new([.. readings], options);
    }

    /// <summary>Prepares bare values, whose position stands in for time.</summary>
    /// <param name="values">The values.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    public static PreparedSeries Of(IEnumerable<double> values, SeriesOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Of(values.Select(value => new Reading(value)), options);
    }

    /// <summary>An estimate of an oriented value, in the user's terms.</summary>
    internal Estimate? Signed(Estimate? oriented) => oriented?.Affine(0, Sign);

    internal static double CovariateOf(Reading reading, int place) =>
        place < reading.Covariates?.Count ? reading.Covariates[place] : double.NaN;

    /// <summary>The oriented baseline that stood at a time, or at the end; null unless the values are rises.</summary>
    internal double? BaselineAt(DateTimeOffset? time) => baselineAt?.Invoke(time?.UtcTicks);

    internal TailSample ToSample() => ToSample([.. Oriented.Select(reading => reading.Value)]);

    /// <summary>A sample of other values in place of the series' own, censored alike.</summary>
    internal TailSample ToSample(double[] values) =>
        TailSample.Of(values, [.. Oriented.Select(reading => reading.IsCensored)]);

    /// <summary>The threshold itself closes a sample of peaks, for the estimators that take ratios to it.</summary>
    internal TailSample ToSample(int[] peaks, Func<int, double> value, double threshold)
    {
        var sorted = TailSample.Of(
            [.. peaks.Select(value), threshold, threshold],
            [.. peaks.Select(index => Oriented[index].IsCensored), false, false]
        );
        return new(sorted.Descending, Oriented.Count, sorted.Censored);
    }

    /// <summary>The maxima of years, or else of the longest blocks of which there are enough; null if none suit.</summary>
    internal PreparedSeries? InUsualBlocks()
    {
        bool Fits(Extent length, int least) => Sampling.ObservedTicks >= (double)least * length.Ticks;
        var year = Extent.Months(12);
        Extent? usual =
            !IsTimed ? Extent.Of(Math.Max(1, Oriented.Count / UsualBlocks))
            : Fits(year, LeastYears) ? year
            : ShorterBlocks.Where(length => Fits(length, LeastBlocks)).Cast<Extent?>().FirstOrDefault();
        return usual is { } block && block.InReadings(IntervalTicks) >= LeastValuesPerBlock ? new(this, block) : null;
    }

    private static Reading Negated(Reading reading) => reading with { Value = -reading.Value };

    private static bool IsMissing(Reading reading) => !double.IsFinite(reading.Value);

    private static bool IsOrdered(List<Reading> readings)
    {
        for (var i = 1; i < readings.Count; i++)
        {
            if (readings[i].Ticks < readings[i - 1].Ticks)
            {
                return false;
            }
        }

        return true;
    }

    private bool IsUnusable(Reading reading) =>
        reading.IsRejected || (options.Preset == Preset.Prices && reading.Value <= 0);

    private void Orient()
    {
        var previous = double.NaN;
        foreach (ref var reading in CollectionsMarshal.AsSpan(Oriented))
        {
            if (IsMissing(reading))
            {
                continue;
            }

            var value = options.Preset switch
            {
                Preset.Prices => Math.Log(previous / reading.Value),
                Preset.Returns => -reading.Value,
                _ => reading.Value,
            };
            previous = reading.Value;
            var censored = Tail != Tail.Lower && (reading.IsCensored || reading.Value >= options.Saturation);

            // Adding zero turns -0 into 0.
            reading = reading with { Value = Sign * value + 0.0, IsCensored = censored };
        }

        // The first price has no return.
        if (!HasBlocks && options.Preset == Preset.Prices && Oriented.Count > 0)
        {
            Oriented.RemoveAt(0);
        }
    }

    private void TakeMaxima(Extent length)
    {
        var blocks = new SeriesBlocks(Oriented, length, options);
        Oriented = blocks.Maxima;
        Places = blocks.Places;
        ShortBlocks = blocks.Short;
    }

    /// <summary>
    /// The baseline is the monitor's: from earlier values only, after a start at the first ones' median.
    /// </summary>
    private void RemoveBaseline(Extent span)
    {
        var spanInReadings = Precise.Finite(span.InReadings(IntervalTicks)) ?? UsualBaseline;
        var trend = DriftConditioner.BaselineOnly();
        trend.Weight = 1 / Math.Max(2, spanInReadings);
        for (var i = 0; i < Oriented.Count && !trend.IsReady; i++)
        {
            var repeated = i > 0 && Oriented[i].Value == Oriented[i - 1].Value;
            trend.Learn(Oriented[i].Value, repeated);
        }

        if (!trend.IsReady)
        {
            return;
        }

        var baselines = new double[Oriented.Count];
        for (var i = 0; i < Oriented.Count; i++)
        {
            var value = Oriented[i].Value;
            Oriented[i] = Oriented[i] with { Value = value - trend.Baseline };
            trend.Learn(value, repeated: false);
            baselines[i] = trend.Baseline;
        }

        var rises = Oriented;
        baselineAt = ticks =>
            ticks is null ? baselines[^1] : baselines[Math.Max(0, rises.FindLastIndex(rise => rise.Ticks <= ticks))];
    }
}
