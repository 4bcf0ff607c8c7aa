using System.Runtime.InteropServices;
using StreamEvt.Conditioning;
using StreamEvt.Transforms;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// One whole series as it is analysed: in time order, as losses or block extremes if asked, and less its baseline under
/// the sensor preset. It does not change, so it serves any number of analyses.
/// </summary>
public sealed class PreparedSeries
{
    private const int UsualBaseline = 100;
    private const double LeastShareOfLastBlock = 0.75;

    private readonly SeriesOptions options;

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

    /// <summary>The values, negated for the lower tail, so that higher is always more extreme.</summary>
    internal List<Reading> Oriented { get; private set; }

    /// <summary>Turns an oriented value into the user's, and back.</summary>
    internal double Sign => Tail == Tail.Lower ? -1 : 1;

    internal bool HasBlocks => options.Block is not null;

    /// <summary>Each block's place along the stream; empty without blocks.</summary>
    internal List<long> Places { get; } = [];

    /// <summary>NaN without times.</summary>
    private double IntervalTicks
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

    /// <summary>A risk as a chance per value; null for a return period in time, if the series has no times.</summary>
    public double? Chance(Risk risk) => Precise.Finite(risk.PerReading(IntervalTicks));

    /// <summary>
    /// The mean time between events of a chance per value; null without times, or if too long to hold.
    /// </summary>
    public TimeSpan? ReturnPeriod(double risk) => Clock.ToDuration(IntervalTicks / risk);

    /// <summary>An estimate of an oriented value, in the user's terms.</summary>
    internal Estimate? Signed(Estimate? oriented) => oriented?.Affine(0, Sign);

    internal TailSample ToSample()
    {
        var values = new double[Oriented.Count];
        var censored = new bool[Oriented.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Oriented[i].Value;
            censored[i] = Oriented[i].IsCensored;
        }

        return TailSample.Of(values, censored);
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
        var sequence = new BlockSequence(length);
        var blocks = Oriented.Select(reading => sequence.Add(reading)).OfType<Block>().ToList();
        bool IsNearlyFull(Block block) =>
            blocks.Count == 0 || block.Count >= LeastShareOfLastBlock * blocks.Average(full => full.Count);

        // An unfinished block of time can count, and an unfinished count of readings never does.
        if (length.Count is null && sequence.Flush() is { } last && IsNearlyFull(last))
        {
            blocks.Add(last);
        }

        Places.AddRange(blocks.Select(block => block.Index));
        Oriented = blocks.ConvertAll(block => new Reading(Key, block.Start, block.Maximum)
        {
            IsCensored = block.IsCensored,
        });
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

        for (var i = 0; i < Oriented.Count && trend.IsReady; i++)
        {
            var value = Oriented[i].Value;
            Oriented[i] = Oriented[i] with { Value = value - trend.Baseline };
            trend.Learn(value, repeated: false);
        }
    }
}
