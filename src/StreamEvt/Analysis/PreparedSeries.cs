using StreamEvt.Conditioning;
using StreamEvt.Transforms;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// One whole series as it is analysed: in time order, as losses or block maxima if asked, less its baseline under the
/// sensor preset, and negated for the lower tail, so that higher is always more extreme.
/// </summary>
internal sealed class PreparedSeries
{
    private readonly Extent? block;

    /// <summary>Takes over <paramref name="readings"/>, and changes them.</summary>
    public PreparedSeries(string key, List<Reading> readings, MonitorOptions options, Tail tail)
    {
        (Key, Tail, block) = (key, tail, options.BlockOrDefault);
        Rejected = readings.RemoveAll(reading =>
            reading.IsRejected || (options.Preset == Preset.Prices && reading.Value <= 0)
        );
        Missing = readings.Count(reading => !double.IsFinite(reading.Value));
        if (block is null)
        {
            readings.RemoveAll(reading => !double.IsFinite(reading.Value));
        }

        Readings = IsOrdered(readings) ? readings : [.. readings.OrderBy(reading => reading.Ticks)];
        Orient(options);
        if (block is { } length)
        {
            TakeMaxima(length);
        }

        if (options.Preset == Preset.Sensor)
        {
            RemoveBaseline(options.BaselineOrDefault);
        }

        var what =
            options.TakesLosses ? "losses"
            : options.Preset == Preset.Sensor ? "rises over a moving baseline"
            : "values";
        Description = block is null or { Count: 1 }
            ? what
            : $"{(tail == Tail.Lower ? "minima" : "maxima")} of {what} in blocks of {block}";
    }

    public string Key { get; }

    public Tail Tail { get; }

    /// <summary>Turns a prepared value back into the user's.</summary>
    public double Sign => Tail == Tail.Lower ? -1 : 1;

    public List<Reading> Readings { get; private set; }

    /// <summary>Each block's place along the stream; empty without blocks.</summary>
    public List<long> Places { get; } = [];

    public int Missing { get; }

    public int Rejected { get; }

    /// <summary>What the values are, in words.</summary>
    public string Description { get; }

    /// <summary>The ticks from one value to the next; NaN without times.</summary>
    public double Interval =>
        block?.Duration?.Ticks
        ?? (
            Readings is [{ Ticks: > 0 } first, .., var last] && last.Ticks > first.Ticks
                ? (double)(last.Ticks - first.Ticks) / (Places.Count > 0 ? Places[^1] - Places[0] : Readings.Count - 1)
                : double.NaN
        );

    public TailSample ToSample()
    {
        var (values, censored) = (new double[Readings.Count], new bool[Readings.Count]);
        for (var i = 0; i < values.Length; i++)
        {
            (values[i], censored[i]) = (Readings[i].Value, Readings[i].IsCensored);
        }

        return TailSample.Of(values, censored);
    }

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

    private void Orient(MonitorOptions options)
    {
        var lastPrice = double.NaN;
        foreach (ref var reading in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(Readings))
        {
            var value = reading.Value;
            if (!double.IsFinite(value))
            {
                continue;
            }

            var censored = Tail != Tail.Lower && (reading.IsCensored || value >= options.Saturation);
            (value, lastPrice) = (
                options.Preset == Preset.Prices ? Math.Log(lastPrice / value)
                : options.Preset == Preset.Returns ? -value
                : value,
                value
            );
            reading = reading with { Value = Sign * value + 0.0, IsCensored = censored };
        }

        if (block is null && options.Preset == Preset.Prices && Readings.Count > 0)
        {
            Readings.RemoveAt(0);
        }
    }

    /// <summary>A last calendar block counts if it is nearly as full as the others, and a last counted one only if it is full.</summary>
    private void TakeMaxima(Extent length)
    {
        var sequence = new BlockSequence(length);
        var blocks = Readings.Select(reading => sequence.Add(reading)).OfType<Block>().ToList();
        if (
            length.Count is null
            && sequence.Flush() is { } last
            && (blocks.Count == 0 || last.Count >= 0.75 * blocks.Average(full => full.Count))
        )
        {
            blocks.Add(last);
        }

        Places.AddRange(blocks.Select(full => full.Index));
        Readings =
        [
            .. blocks.Select(full => new Reading(Key, full.Start, full.Maximum) { IsCensored = full.IsCensored }),
        ];
    }

    /// <summary>The baseline is the monitor's, from earlier values only, and starts from the median of the first ones.</summary>
    private void RemoveBaseline(Extent span)
    {
        var trend = DriftConditioner.BaselineOnly();
        trend.Weight = 1 / Math.Max(2, Precise.Finite(span.InReadings(Interval)) ?? 100);
        for (var i = 0; i < Readings.Count && !trend.IsReady; i++)
        {
            trend.Learn(Readings[i].Value, i > 0 && Readings[i].Value == Readings[i - 1].Value);
        }

        for (var i = 0; i < Readings.Count && trend.IsReady; i++)
        {
            var value = Readings[i].Value;
            Readings[i] = Readings[i] with { Value = value - trend.Baseline };
            trend.Learn(value, repeated: false);
        }
    }
}
