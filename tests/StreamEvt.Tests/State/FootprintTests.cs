using System.Runtime.Intrinsics;
using CsCheck;
using StreamEvt.State;

namespace StreamEvt.Tests;

/// <summary>Snapshots are small, and lose nothing.</summary>
public class FootprintTests
{
    private const int Kilobyte = 1024;

    public static TheoryData<string> Inputs => ["normal", "heavy", "cycles", "rising"];

    [Theory]
    [MemberData(nameof(Inputs))]
    public void A_default_key_stays_within_6_KB_of_snapshot_and_16_KB_of_memory(string input)
    {
        var monitor = new SeriesMonitor(MonitorOptions.Sensor);

        // It ends in a long episode, which is when a monitor holds the most.
        double[] values = [.. Values(input), .. Normal(60).Select(value => 1e6 + value)];
        foreach (var (i, reading) in values.Hourly().Index())
        {
            monitor.Observe(reading, _ => { });
            if (i % 101 == 0 || i == values.Length - 1)
            {
                Assert.InRange(monitor.Save().Length, 0, (i < 400 ? 4 : 6) * Kilobyte);
            }
        }

        Assert.InRange(HeldBytes.Of(monitor, new SeriesMonitor(monitor.Options)), 8 * Kilobyte, 16 * Kilobyte);
    }

    [Fact]
    public void Every_number_comes_back_bit_for_bit() =>
        Gen.Select(Gen.Long.Array[8, 60], Gen.Int[0, 63], Gen.Int[0, 63], Gen.Long)
            .Holds(sample =>
            {
                // Numbers that share any count of high and of low bits.
                var (draws, high, low, shared) = sample;
                long[] wholes = [.. draws.Select(draw => (shared + (draw >> high)) >> low << low), 0, long.MinValue];
                double[] values = [.. wholes.Select(BitConverter.Int64BitsToDouble)];
                var lanes = Vector256.Create<int>([.. draws.Select(draw => (int)draw >> high)]).AsSingle();
                var saved = Snapshot.Write("", new Numbers([.. wholes], [.. values], [.. values[..^2]], lanes).Sync);

                var loaded = new Numbers(new long[wholes.Length], new double[values.Length], [], default);
                Snapshot.Read(saved, "", loaded.Sync);
                Assert.Equal(wholes, loaded.Wholes);
                Assert.Equal(wholes, loaded.Singly.Select(BitConverter.DoubleToInt64Bits));
                Assert.Equal(wholes[..^2], loaded.Together.Select(BitConverter.DoubleToInt64Bits));
                Assert.Equal(lanes.AsInt32(), loaded.Lanes.AsInt32());
            });

    [Theory]
    [InlineData(Preset.Raw, 1e-3, 1e6)]
    [InlineData(Preset.Raw, 1e100, 0)]
    [InlineData(Preset.Raw, 1e-100, 0)]
    [InlineData(Preset.Sensor, 1e-3, 1e6)]
    [InlineData(Preset.Sensor, 1e100, 0)]
    public void Rounding_what_is_remembered_leaves_the_alerts_of_any_unit_and_origin(
        Preset preset,
        double unit,
        double origin
    )
    {
        var values = Draw(SimulationKind.Student, 20_000);
        IEnumerable<(AlertEvent, long)> AlertsOn(IEnumerable<double> series) =>
            MonitorOptions.For(preset).Run(series).OfType<Alert>().Select(alert => (alert.Event, alert.Index));
        Assert.NotEmpty(AlertsOn(values));
        Assert.Equal(AlertsOn(values), AlertsOn(values.Select(value => origin + unit * value)));
    }

    [Fact]
    public void A_tail_that_is_narrow_is_remembered_to_more_figures()
    {
        var model = new TailModels.PotModel(Extent.Of(5000), isStandard: true);
        foreach (var value in Normal(20_000))
        {
            model.Learn(1 + 1e-8 * value, 0, censored: false);
        }

        Near(2.33, (model.Level(0.01) - 1) / 1e-8, 0.15);
    }

    private static IEnumerable<double> Values(string input)
    {
        static double Wave(int hour, double period) => Math.Sin(Math.Tau * hour / period);
        var noise = Draw(input == "heavy" ? SimulationKind.Student : SimulationKind.Normal, 40_000);
        return noise.Select(
            (value, hour) =>
                input switch
                {
                    "cycles" => (value + 2) * (2 + Wave(hour, 24)) * (2 + Wave(hour, 8766)) + 3 * Wave(hour, 168),
                    "rising" => 0.1 * value + hour,
                    _ => value,
                }
        );
    }

    private sealed class Numbers(long[] wholes, double[] singly, List<double> together, Vector256<float> lanes)
    {
        public long[] Wholes => wholes;

        public double[] Singly => singly;

        public List<double> Together => together;

        public Vector256<float> Lanes => lanes;

        public void Sync(StateCodec codec)
        {
            for (var i = 0; i < wholes.Length; i++)
            {
                codec.Sync(ref wholes[i]);
                codec.Sync(ref singly[i]);
            }

            codec.Sync(together);
            codec.Sync(ref lanes);
        }
    }
}
