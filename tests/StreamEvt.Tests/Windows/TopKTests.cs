using CsCheck;
using StreamEvt.Windows;

namespace StreamEvt.Tests;

public class TopKTests
{
    // Few distinct values, so that ties are common.
    private static readonly Gen<double[]> Values = Gen.Frequency(
        (10, Gen.Int[-20, 20].Select(value => value / 2.0)),
        (10, Gen.Double[-1e6, 1e6]),
        (1, Gen.Int[-1, 1].Select(sign => sign / 0.0))
    ).Array[0, 400];

    [Fact]
    public void Top_k_equals_sorting_one_by_one_and_over_a_span() =>
        Gen.Select(Values, Gen.Int[1, 30])
            .Holds(sample =>
            {
                var (values, k) = sample;
                var single = new TopK(k);
                var span = new TopK(k);
                foreach (var value in values)
                {
                    single.Add(new Reading(value));
                }

                span.Add(values);
                Assert.Equal(values.Where(double.IsFinite).OrderDescending().Take(k), single.ToSample().Values);
                Assert.Equal(values.Count(double.IsFinite), single.Count);
                Assert.Equal(single.Save(), span.Save());
            });

    [Fact]
    public void Merging_equals_one_pass_over_both() =>
        Gen.Select(Values, Values, Gen.Int[1, 30])
            .Holds(sample =>
            {
                var (earlier, later, k) = sample;
                var first = new TopK(k);
                var second = new TopK(k);
                var whole = new TopK(k);
                first.Add(earlier);
                second.Add(later);
                whole.Add([.. earlier, .. later]);
                first.Merge(second);
                Assert.Equal(whole.Save(), first.Save());
            });

    [Fact]
    public void Sliding_top_k_equals_sorting_the_window() =>
        Gen.Select(Values, Gen.Int[1, 12], Gen.Int[1, 40], Gen.Bool)
            .Holds(sample =>
            {
                var (values, k, length, byTime) = sample;
                var window = new SlidingTopK(k, byTime ? Extent.Of(TimeSpan.FromHours(length)) : Extent.Of(length));
                var seen = new List<Reading>();
                foreach (var reading in values.Hourly().Where(reading => double.IsFinite(reading.Value)))
                {
                    var before = window.ToSample().Values;
                    var changed = window.Add(reading);
                    seen.Add(reading);
                    var inside = byTime
                        ? seen.Where(earlier => reading.Time - earlier.Time < TimeSpan.FromHours(length))
                        : seen.TakeLast(length);
                    Assert.Equal(inside.Select(kept => kept.Value).OrderDescending().Take(k), window.ToSample().Values);
                    Assert.True(changed || before.SequenceEqual(window.ToSample().Values));
                }
            });

    [Fact]
    public void The_vector_scan_equals_the_plain_one() =>
        Gen.Select(Values, Gen.Double[-1e6, 2e6])
            .Holds(sample =>
            {
                var (values, bound) = sample;
                for (var start = 0; start <= values.Length; start++)
                {
                    Assert.Equal(Scan.NextNotablePlain(values, start, bound), Scan.NextNotable(values, start, bound));
                }

                var fast = new double[values.Length];
                var plain = new double[values.Length];
                Assert.Equal(
                    plain.Take(Scan.KeepAbovePlain(values, bound, bound, plain)),
                    fast.Take(Scan.KeepAbove(values, bound, bound, fast))
                );
                Assert.Equal(values.Count(value => value > bound), Scan.CountAbove(values, bound));
                Assert.Equal(
                    values.Where(value => value < bound).Append(double.NegativeInfinity).Max(),
                    Scan.LargestBelow(values, bound)
                );
                float[] narrow = [.. values.Select(value => (float)value)];
                Scan.Widen(narrow, fast);
                Assert.Equal(narrow.Select(value => (double)value), fast);
                foreach (var near in fast.Take(3).Select(Math.BitDecrement).Append(bound))
                {
                    Assert.Equal(narrow.Count(value => value > near), Scan.CountAbove(narrow, near));
                }

                var found = new List<int>();
                Exceedances.Find(values, bound, found);
                Assert.Equal(
                    Enumerable.Range(0, values.Length).Where(i => double.IsFinite(values[i]) && values[i] > bound),
                    found
                );
            });

    [Fact]
    public void Selection_equals_sorting() =>
        Values.Holds(values =>
        {
            double[] sorted = [.. values.Where(double.IsFinite).OrderDescending()];
            for (var rank = 0; rank < sorted.Length; rank += 7)
            {
                double[] finite = [.. values.Where(double.IsFinite)];
                Assert.Equal(sorted[rank], Order.Ranked(finite, rank));
                Assert.Equal(
                    sorted.ElementAtOrDefault(rank + 1),
                    rank + 1 < sorted.Length ? Order.After(finite, rank, sorted[rank]) : 0
                );
                Assert.Equal(sorted[rank], Order.Largest([.. finite], rank));
                Assert.Equal(sorted[rank], Order.LargestPlain(finite, rank));
            }
        });

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.001)]
    [InlineData(-0.001)]
    public void The_monitors_window_holds_every_value_above_its_floor(double slope)
    {
        var window = new TailWindow(Extent.Of(2000));
        double[] values = [.. Normal(20_000).Select((value, i) => value + slope * i + (i / 3000 % 2) * 5)];
        var censored = values.Where((_, i) => i % 11 == 0).ToHashSet();
        for (var i = 0; i < values.Length; i++)
        {
            window.Advance(0);
            window.Add(values[i], isCensored: i % 11 == 0);
            if (i % 97 != 0)
            {
                continue;
            }

            var floor = window.Floor;
            Assert.InRange(window.Count, 1, 2000);
            Assert.InRange(window.Values.Length, 0, 212);
            Assert.Equal(
                values[(int)(i + 1 - window.Count)..(i + 1)].Where(value => value > floor),
                window.Values.ToArray().Where(value => value > floor)
            );
            Assert.Equal(
                window.Values.ToArray().Where(censored.Contains),
                window.Censored.ToArray().Select(place => window.Values[place])
            );
        }
    }

    [Theory]
    [InlineData("1000", true)]
    [InlineData("30d", true)]
    [InlineData("5000", false)]
    public void Values_that_wait_in_the_window_teach_what_each_would_at_once(string window, bool isStandard)
    {
        var queued = new TailModels.PotModel(Extent.Parse(window), isStandard: isStandard);
        var plain = new TailModels.PotModel(Extent.Parse(window), isStandard: isStandard);
        foreach (var (i, value) in Draw(SimulationKind.Student, 30_000).Index())
        {
            // Times with gaps and steps back.
            var hours = i + i / 7001 * 2000 - (i % 1013 == 0 ? 90 : 0);
            var ticks = Start.AddHours(hours).UtcTicks;
            var isCensored = i % 211 == 0;
            Assert.Equal(plain.LearnAtOnce(value, ticks, isCensored), queued.Learn(value, ticks, isCensored));
            if (i % 997 == 996)
            {
                Assert.Equal(plain.Survival(0), queued.Survival(0));
                Assert.Equal(State.Snapshot.Write("", plain.Sync), State.Snapshot.Write("", queued.Sync));
            }
        }
    }
}
