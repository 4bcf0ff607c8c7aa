using OwnStages;
using StreamEvt.Conditioning;
using StreamEvt.State;

namespace StreamEvt.Tests;

/// <summary>What users' own stages get from the monitor, beyond the laws of <see cref="EveryModel"/>.</summary>
public class OwnStageTests
{
    private static readonly MonitorOptions Exponential = MonitorOptions.Raw with { TailModel = ExponentialTail.Stage };

    [Fact]
    public void A_conditioner_is_told_the_time_before_its_value_is_judged()
    {
        var options = MonitorOptions.Sensor with
        {
            Conditioner = new("noon", _ => new NoonPeak()),
            Emit = Emit.Readings,
        };
        var values = Normal(6000).Select((value, hour) => value + (hour % 24 == 12 ? 50 : 0));
        var lastDay = options.Run(values).Readings()[^24..];
        Near(50, lastDay[12].Levels[0].Value - lastDay[11].Levels[0].Value, 0.5);
    }

    [Fact]
    public void The_default_shortfall_of_an_exponential_tail_lies_one_scale_above_its_level()
    {
        var model = new ExponentialTail(Extent.Of(1000));
        foreach (var value in Normal(1000))
        {
            model.Learn(value, 0, false);
        }

        var scale = model.Level(0.001 / Math.E) - model.Level(0.001);
        NearInProportion(scale, model.Shortfall(model.Level(0.001)) - model.Level(0.001), 0.001);
    }

    [Fact]
    public void Records_and_snapshots_name_the_stage()
    {
        var estimate = (Exponential with { Emit = Emit.Estimates }).Run(Normal(300)).OfType<EstimateRecord>().Json()[0];
        Assert.Contains("\"model\":\"exponential\"", estimate, StringComparison.Ordinal);

        var saved = new SeriesMonitor(Exponential).Save();
        var refusal = Assert.Throws<SnapshotException>(() => new SeriesMonitor(MonitorOptions.Raw).Restore(saved));
        Assert.Contains("model=exponential", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(double.NaN, 1, "NaN as its Baseline")]
    [InlineData(0, double.NaN, "NaN as its Scale")]
    [InlineData(0, -1, "-1 as its Scale")]
    public void A_conditioner_that_gives_no_number_is_named(double baseline, double scale, string cause) =>
        AssertFails(MonitorOptions.Sensor with { Conditioner = new("odd", _ => new Fixed(baseline, scale)) }, cause);

    [Fact]
    public void So_is_a_model() =>
        AssertFails(MonitorOptions.Raw with { TailModel = new("odd", _ => new NoLevels()) }, "NaN as its Level");

    [Fact]
    public void A_stage_whose_fields_have_changed_is_told_to_take_a_new_name()
    {
        var saved = new SeriesMonitor(Exponential).Save();
        var changed = MonitorOptions.Raw with
        {
            TailModel = ExponentialTail.Stage with { Create = _ => new NoLevels() },
        };
        var refusal = Assert.Throws<SnapshotException>(() => new SeriesMonitor(changed).Restore(saved));
        Assert.Contains("give it a new name", refusal.Message, StringComparison.Ordinal);
    }

    private static void AssertFails(MonitorOptions options, string cause)
    {
        var records = new List<MonitorRecord>();
        new MonitorSet(options).Observe(Normal(100).Hourly(), records.Add);
        var notice = Assert.Single(records.OfType<Notice>(), notice => notice.Kind == NoticeKind.Failed);
        Assert.Contains($"the stage 'odd' gave {cause}", notice.Message, StringComparison.Ordinal);
    }

    private sealed class Fixed(double baseline, double scale) : Conditioner
    {
        public override void Learn(double value, bool repeated)
        {
            Baseline = baseline;
            Scale = scale;
            IsReady = true;
        }

        protected override void SyncFields(StateCodec codec) { }
    }

    private sealed class NoLevels : TailModels.TailModel
    {
        public override bool HasFit => true;

        public override double SampleSize => 100;

        public override bool Learn(double value, long ticks, bool censored) => true;

        public override void Forget(int recent) { }

        public override double Level(double risk) => double.NaN;

        public override double Survival(double value) => 0.5;

        public override void Sync(StateCodec codec) { }
    }

    private sealed class NoonPeak : Conditioner
    {
        public override void Expect(long ticks) => Baseline = new DateTime(ticks).Hour == 12 ? 50 : 0;

        public override void Learn(double value, bool repeated) => IsReady = true;

        protected override void SyncFields(StateCodec codec) { }
    }
}
