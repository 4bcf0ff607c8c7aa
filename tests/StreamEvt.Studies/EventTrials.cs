using System.Globalization;
using StreamEvt.Diagnostics;
using StreamEvt.Files;

namespace StreamEvt.Studies;

/// <summary>The measurements of how well events are caught. The study prints them, and the tests hold them to their bounds.</summary>
internal static class EventTrials
{
    public const int Skipped = 2000;

    public static readonly string[] Hourly = ["tacolneston_ch4", "tacolneston_co2", "hyltemossa_co2", "beijing_pm25"];
    public static readonly string[] Daily = ["barrow_ch4", "mauna_loa_co2", "tippecanoe_flow"];
    public static readonly string[] MetecSensors = ["E", "N", "NE", "NW", "S", "SE", "SW", "W"];

    private const int HalfMedian = 360;
    private const int PeaksApart = 72;
    private const int CaughtWithin = 24;

    public static Reading[] Read(string path, params string[] columns)
    {
        using var file = ReadingFile.Open(path, new() { Values = columns });
        return [.. file.ReadAll()];
    }

    public static List<KnownEvent> ReadEvents(string path)
    {
        static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        var key = Array.IndexOf(rows[0], "key");
        return [.. rows[1..].Select(row => new KnownEvent(Time(row[0]), Time(row[1]), key < 0 ? null : row[key]))];
    }

    public static List<EpisodeRecord> EpisodesOf(MonitorOptions options, IEnumerable<Reading> readings)
    {
        var records = new List<MonitorRecord>();
        var monitors = new MonitorSet(options with { Emit = Emit.Episodes });
        monitors.Observe([.. readings], records.Add);
        monitors.Complete(records.Add);
        return [.. records.OfType<EpisodeRecord>()];
    }

    public static double PerThousand(List<EpisodeRecord> episodes, int readings) =>
        1000.0 * episodes.Count(episode => episode.StartIndex > Skipped) / (readings - Skipped);

    /// <summary>How many episodes are said to recur once a year or less.</summary>
    public static int Yearly(List<EpisodeRecord> episodes) =>
        episodes.Count(episode => episode.StartIndex > Skipped && episode.Rarity?.Recurrence?.TotalDays >= 365.25);

    /// <summary>Each value less the centred median of 721.</summary>
    public static double[] Rises(Reading[] readings)
    {
        var sorted = readings.Take(HalfMedian).Select(reading => reading.Value).Order().ToList();
        var rises = new double[readings.Length];
        for (var i = 0; i < readings.Length; i++)
        {
            if (i + HalfMedian < readings.Length)
            {
                var place = sorted.BinarySearch(readings[i + HalfMedian].Value);
                sorted.Insert(place < 0 ? ~place : place, readings[i + HalfMedian].Value);
            }

            if (i > HalfMedian)
            {
                sorted.RemoveAt(sorted.BinarySearch(readings[i - HalfMedian - 1].Value));
            }

            rises[i] = readings[i].Value - sorted[sorted.Count / 2];
        }

        return rises;
    }

    public static int LargestCaught(List<EpisodeRecord> episodes, double[] rises)
    {
        var peaks = new List<int>();
        foreach (var place in Enumerable.Range(Skipped, rises.Length - Skipped).OrderByDescending(i => rises[i]))
        {
            if (peaks.Count < 10 && peaks.TrueForAll(peak => Math.Abs(peak - place) >= PeaksApart))
            {
                peaks.Add(place);
            }
        }

        return peaks.Count(peak => Overlaps(episodes, peak - CaughtWithin, peak + CaughtWithin));
    }

    /// <summary>
    /// Adds plumes of 3 to 12 readings, once in 2,000, that stand 1 + 1.5·E times the rise's 0.9995 quantile high, with E
    /// exponential. Returns the share that an episode overlaps.
    /// </summary>
    public static double PlumesCaught(MonitorOptions options, Reading[] readings, double[] rises, int seed)
    {
        var random = new SeededRandom(seed);
        var height = Order.Quantile([.. rises.Order()], 0.9995);
        Reading[] raised = [.. readings];
        var plumes = new List<(int From, int To)>();
        for (var from = Skipped + Wait(); from + 12 < raised.Length; from += 12 + Wait())
        {
            var to = from + 2 + random.Below(10);
            var rise = height * (1 + 1.5 * random.Exponential());
            for (var i = from; i <= to; i++)
            {
                raised[i] = raised[i] with { Value = raised[i].Value + rise };
            }

            plumes.Add((from, to));
        }

        var episodes = EpisodesOf(options, raised);
        return plumes.Count(plume => Overlaps(episodes, plume.From, plume.To)) / (double)plumes.Count;

        int Wait() => (int)(2000 * random.Exponential());
    }

    public static EventScore Score(MonitorOptions options, Reading[] readings, string folder)
    {
        var ignored = File.Exists($"{folder}/ignore.csv") ? ReadEvents($"{folder}/ignore.csv") : null;
        var watched = readings
            .GroupBy(one => one.Key, one => one.Time.GetValueOrDefault())
            .Select(times => new WatchedSeries(times.Key, times.Min(), times.Max(), options.Site));
        return EventScore.Of(watched, EpisodesOf(options, readings), ReadEvents($"{folder}/events.csv"), ignored);
    }

    /// <summary>
    /// How far the first level stands above the median 100 readings after an event, over how far it would have without
    /// the event. The event adds <paramref name="size"/> times that distance.
    /// </summary>
    public static double Lift(MonitorOptions options, double[] values, double size, int length)
    {
        var start = values.Length - 100 - length;
        var median = Order.Median([.. values.TakeLast(1000)]);
        var clean = LevelAfter(options, values) - median;
        var spoilt = values.Select((value, i) => i >= start && i < start + length ? value + size * clean : value);
        return (LevelAfter(options, spoilt) - median) / clean;
    }

    /// <summary>Whether a rise of 1.5 deviations for 36 readings of normal noise is caught.</summary>
    public static bool CatchesLongRise(MonitorOptions options, int start, int seed)
    {
        var noise = new Simulator(SimulationKind.Normal, seed).Values(start + 60);
        var readings = noise.Select((value, i) => new Reading(i >= start && i < start + 36 ? value + 1.5 : value));
        return Overlaps(EpisodesOf(options, readings), start, start + 35);
    }

    private static double LevelAfter(MonitorOptions options, IEnumerable<double> values)
    {
        var monitor = new SeriesMonitor(options);
        foreach (var value in values)
        {
            monitor.Observe(new Reading(value), _ => { });
        }

        return monitor.GetLevels()[0].Value;
    }

    /// <summary>The places count from 0, and a record's from 1.</summary>
    private static bool Overlaps(List<EpisodeRecord> episodes, int from, int to) =>
        episodes.Exists(episode => episode.StartIndex - 1 <= to && episode.StartIndex + episode.Readings - 2 >= from);
}
