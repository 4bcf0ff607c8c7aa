using System.Text;
using System.Text.Json;
using CsCheck;
using StreamEvt.Json;

namespace StreamEvt.Tests;

/// <summary>Short ways to make streams, run monitors and read their records.</summary>
internal static class Streams
{
    public static readonly DateTimeOffset Start = new(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static double[] Draw(SimulationKind kind, int count, long seed = 1, double? shape = null) =>
        [.. new Simulator(kind, seed) { Shape = shape }.Values(count)];

    public static double[] Normal(int count, long seed = 1) => Draw(SimulationKind.Normal, count, seed);

    public static Reading[] Hourly(this IEnumerable<double> values, string key = "k") =>
        [.. values.Select((value, i) => new Reading(key, Start.AddHours(i), value))];

    public static List<MonitorRecord> Run(this MonitorOptions options, IEnumerable<Reading> readings)
    {
        var (records, monitors) = (new List<MonitorRecord>(), new MonitorSet(options));
        monitors.Observe([.. readings], records.Add);
        monitors.Complete(records.Add);
        return records;
    }

    public static List<MonitorRecord> Run(this MonitorOptions options, IEnumerable<double> values) =>
        options.Run(values.Hourly());

    public static MonitorOptions At(this MonitorOptions options, params double[] risks) =>
        options with
        {
            Risks = [.. risks.Select(Risk.Of)],
        };

    public static List<ReadingRecord> Readings(this IEnumerable<MonitorRecord> records) =>
        [.. records.OfType<ReadingRecord>()];

    public static List<Alert> Alerts(this IEnumerable<MonitorRecord> records, AlertEvent what) =>
        [.. records.OfType<Alert>().Where(alert => alert.Event == what)];

    public static Summary Summary(this IEnumerable<MonitorRecord> records) => records.OfType<Summary>().Single();

    public static int Hits(this IEnumerable<ReadingRecord> records) =>
        records.Count(record => record.Levels.Count > 0 && record.Levels[0].IsExceededBy(record.Value));

    public static string[] Json(this IEnumerable<MonitorRecord> records) =>
        [.. records.Select(record => Encoding.UTF8.GetString(RecordJson.ToUtf8(record)))];

    public static double Number(this JsonElement element, params string[] path) => element.At(path).GetDouble();

    public static string? Text(this JsonElement element, params string[] path) => element.At(path).GetString();

    public static JsonElement At(this JsonElement element, params string[] path) =>
        path.Aggregate(element, (parent, name) => parent.GetProperty(name));

    /// <summary>Checks a property on cases that are the same in every run.</summary>
    public static void Holds<T>(this Gen<T> cases, Action<T> property, int count = 100)
    {
        var random = new PCG(1, 20_240_101);
        for (var i = 0; i < count; i++)
        {
            property(cases.Generate(random, null, out _));
        }
    }

    public static void Near(double expected, double? actual, double tolerance) =>
        Assert.InRange(actual ?? double.NaN, expected - tolerance, expected + tolerance);

    public static void NearInProportion(double expected, double? actual, double share) =>
        Near(expected, actual, Math.Abs(expected) * share);
}
