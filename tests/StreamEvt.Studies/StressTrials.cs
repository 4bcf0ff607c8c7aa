using System.Text;
using StreamEvt.Json;

namespace StreamEvt.Studies;

/// <summary>A monitor with drawn settings on a drawn, hostile series. The tests run a few seeds, and the study many.</summary>
internal sealed class StressTrial
{
    private static readonly long FirstTicks = new DateTime(2024, 1, 1).Ticks;

    private readonly SeededRandom random;
    private readonly MonitorOptions options;
    private readonly Reading[] readings;

    private StressTrial(int seed)
    {
        random = new(seed, stream: 15);
        options = DrawOptions();
        readings = DrawReadings(options.IsAutoregressive ? 700 : 2500);
    }

    /// <summary>What is wrong with a seed's run; null if nothing is.</summary>
    public static string? FaultOf(int seed)
    {
        var trial = new StressTrial(seed);
        var options = trial.options;
        return trial.Fault() is { } fault
            ? $"seed {seed}, {options.LearningSettings}, {options.Judges}: {fault}"
            : null;
    }

    private static string Json(MonitorRecord record) => Encoding.UTF8.GetString(RecordJson.ToUtf8(record));

    private static string? FaultOf(ReadingRecord record)
    {
        if (record.Probability is not (null or (> 0 and <= 1)))
        {
            return "a probability is out of range";
        }

        foreach (var side in record.Levels.GroupBy(level => level.Tail))
        {
            double[] outward = [.. side.Select(level => side.Key == Tail.Lower ? -level.Value : level.Value)];
            if (!Array.TrueForAll(outward, double.IsFinite) || !outward.SequenceEqual(outward.Order()))
            {
                return "levels are not finite and in order";
            }
        }

        return null;
    }

    private string? Fault()
    {
        var unbroken = Run(restores: false);
        if (unbroken.OfType<Notice>().FirstOrDefault(notice => notice.Error is not null) is { } failure)
        {
            return $"it crashed: {failure.Error}";
        }

        var summary = unbroken.OfType<Summary>().Single();
        if (summary.Readings + summary.Missing + summary.Rejected + summary.Late != readings.Length)
        {
            return $"readings were lost: {Json(summary)}";
        }

        var unsound = unbroken.OfType<ReadingRecord>().FirstOrDefault(record => FaultOf(record) is not null);
        if (unsound is not null)
        {
            return $"{FaultOf(unsound)}: {Json(unsound)}";
        }

        if (Unbelievable(unbroken.OfType<ReadingRecord>()) is { } wild)
        {
            return $"a level with status ok is far beyond all values: {Json(wild)}";
        }

        var restored = Run(restores: true);
        var place = unbroken.Zip(restored).TakeWhile(pair => Json(pair.First) == Json(pair.Second)).Count();
        var isSame = place == unbroken.Count && place == restored.Count;
        return isSame ? null : $"a restore changed {Json(unbroken[Math.Min(place, unbroken.Count - 1)])}";
    }

    /// <summary>A first level that claims to be sound, and lies a thousand times further out than all values span.</summary>
    private static ReadingRecord? Unbelievable(IEnumerable<ReadingRecord> records)
    {
        var least = double.PositiveInfinity;
        var most = double.NegativeInfinity;
        foreach (var record in records)
        {
            // A constant has no span to measure by.
            var reach = most > least ? 1000 * (most - least) : double.PositiveInfinity;
            if (
                record is { Status: TailStatus.Ok, Levels: [var level, ..] }
                && (level.Value > most + reach || level.Value < least - reach)
            )
            {
                return record;
            }

            least = Math.Min(least, record.Minimum ?? record.Value);
            most = Math.Max(most, record.Value);
        }

        return null;
    }

    private List<MonitorRecord> Run(bool restores)
    {
        var records = new List<MonitorRecord>();
        var monitors = new MonitorSet(options);
        foreach (var reading in readings)
        {
            monitors.Observe(reading, records.Add);
            if (restores && random.Below(40) == 0)
            {
                var saved = monitors.Save();
                monitors = new(options);
                monitors.Restore(saved);
            }
        }

        monitors.Complete(records.Add);
        return records;
    }

    private T OneOf<T>(params T[] choices) => choices[random.Below(choices.Length)];

    private MonitorOptions DrawOptions()
    {
        var model = OneOf(Model.Pot, Model.Pot, Model.Pot, Model.AdaptivePareto, Model.GumbelAr, Model.GevAr);
        return MonitorOptions.For(OneOf(Enum.GetValues<Preset>())) with
        {
            Model = model,
            Block = model is Model.GumbelAr or Model.GevAr
                ? Extent.Of(1)
                : OneOf<Extent?>(null, null, null, Extent.Parse("2h")),
            Tail = OneOf(Enum.GetValues<Tail>()),
            Judges = (Judge)random.Below(8),
            Risks = OneOf<Risk[]>(
                [Risk.Of(0.01), Risk.Of(0.0001)],
                [Risk.Of(0.2), Risk.Of(0.001)],
                [Risk.OnceIn(Extent.Parse("5d"))]
            ),
            Window = OneOf<Extent?>(null, Extent.Of(400), Extent.Parse("30d")),
            Seasons = OneOf<Extent[]?>(null, null, [Extent.Of(7), Extent.Parse("1d")]),
            Covariates = OneOf<Covariate[]>([], [], [new("x"), new("angle") { IsDirection = true }]),
            OnShift = OneOf(OnShift.Adapt, OnShift.Adapt, OnShift.Hold),
            Lateness = TimeSpan.FromHours(OneOf(0, 0, 3)),
            Limit = OneOf<double?>(null, null, 3),
            Site = OneOf(null, null, "site"),
            Emit = Emit.Alerts | Emit.Episodes | Emit.Readings | OneOf(Emit.None, Emit.None, Emit.Estimates),
        };
    }

    private Reading[] DrawReadings(int count)
    {
        var drawn = new Reading[count];
        var law = DrawLaw();
        var lawsChange = random.Below(2) == 0;
        var timesAreWild = random.Below(2) == 0;
        var ticks = FirstTicks;
        for (var i = 0; i < count; i++)
        {
            law = lawsChange && random.Below(500) == 0 ? DrawLaw() : law;
            ticks += timesAreWild ? DrawStep() : TimeSpan.TicksPerHour;
            drawn[i] = new(random.Below(200) == 0 ? double.NaN : law(i))
            {
                Ticks = timesAreWild && random.Below(100) == 0 ? DrawWildTime(ticks) : ticks,
                Covariates = [OneOf(random.Normal(), random.Normal(), double.NaN, 1e300, 0), 360 * random.Uniform()],
            };
        }

        return drawn;
    }

    private long DrawStep() =>
        random.Below(300) switch
        {
            0 => 400 * TimeSpan.TicksPerDay,
            1 => 9 * TimeSpan.TicksPerDay,
            < 20 => 0,
            < 30 => 1,
            _ => TimeSpan.TicksPerHour,
        };

    private long DrawWildTime(long ticks) =>
        OneOf(0, 1, DateTime.MaxValue.Ticks, ticks + 30_000 * TimeSpan.TicksPerDay, ticks - 2 * TimeSpan.TicksPerHour);

    private Func<int, double> DrawLaw()
    {
        var unit = OneOf(1, 1, 1, -1, 1e-200, 1e-20, 1e20, 1e140);
        var origin = OneOf(0, 0, 100.0);
        var share = OneOf(0.002, 0.02, 0.2);
        var shape = OneOf<Func<int, double>>(
            _ => random.Normal(),
            _ => random.Uniform(),
            _ => random.Student(2),
            _ => random.Uniform() < share ? random.Exponential() : 0,
            _ => Math.Round(random.Normal() / 2),
            _ => Math.Min(random.Normal(), 1),
            _ => random.Uniform() + (random.Uniform() < share ? 5 : 0),
            i => i / 150 % 3 * 20 + random.Normal(),
            i => (i / 40 % 9 == 0 ? 1000 : 1) * random.Exponential(),
            i => i,
            _ => 7
        );
        return i => unit * (origin + shape(i));
    }
}
