using StreamEvt.Conditioning;
using StreamEvt.State;
using StreamEvt.Studies;

namespace StreamEvt.Tests;

/// <summary>No series stops a monitor, and no defect stops more than its own series.</summary>
public class RobustnessTests
{
    [Fact]
    public void Hostile_series_keep_the_laws_under_any_settings() =>
        Assert.Empty(Enumerable.Range(1, 40).Select(StressTrial.FaultOf).OfType<string>());

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.05)]
    [InlineData(0.2)]
    public void The_lower_tail_of_a_mostly_zero_series_is_watched_to_the_end(double wetShare)
    {
        var random = new SeededRandom(3, stream: 1);
        var rain = Enumerable.Range(0, 12_000).Select(_ => random.Uniform() < wetShare ? random.Exponential() : 0);
        var summary = (MonitorOptions.Raw with { Tail = Tail.Lower }).Run(rain).Summary();
        Assert.Equal(12_000, summary.Readings);
        Assert.NotEqual(TailStatus.Failed, summary.Status);
        Assert.Equal(0, summary.Episodes);
    }

    [Fact]
    public void A_defect_stops_only_its_key_and_says_so()
    {
        var options = MonitorOptions.Sensor with { Conditioner = new("brittle", _ => new Brittle()) };
        var sound = Normal(1000).Hourly("sound");
        var broken = Normal(1000).Select((value, i) => i == 600 ? Brittle.Fatal : value).Hourly("broken");
        var records = options.Run(sound.Zip(broken).SelectMany(pair => new[] { pair.First, pair.Second }));

        var notice = Assert.Single(records.OfType<Notice>(), notice => notice.Kind == NoticeKind.Failed);
        Assert.IsType<InvalidOperationException>(notice.Error);
        var summary = records.Where(record => record.Key == "broken").Summary();
        Assert.Equal(TailStatus.Failed, summary.Status);
        Assert.Equal(1000, summary.Readings + summary.Rejected);
        Assert.Equal(options.Run(sound).Json(), records.Where(record => record.Key == "sound").Json());
    }

    [Fact]
    public void A_failure_of_the_callers_sink_reaches_the_caller()
    {
        var monitors = new MonitorSet(MonitorOptions.Sensor with { Emit = Emit.Readings });
        Assert.Throws<IOException>(() => monitors.Observe(new Reading(1), _ => throw new IOException()));
    }

    [Fact]
    public void One_series_monitor_does_not_blend_two_keys()
    {
        var records = new List<MonitorRecord>();
        var monitor = new SeriesMonitor(MonitorOptions.Sensor);
        monitor.Observe(new("a", Start, 1), records.Add);
        monitor.Observe(new("b", Start, 2), records.Add);
        Assert.Equal(1, monitor.GetSummary().Rejected);
        Assert.Contains("MonitorSet", records.OfType<Notice>().Single().Message, StringComparison.Ordinal);
    }

    private sealed class Brittle : Conditioner
    {
        public const double Fatal = 0.125;

        public override void Learn(double value, bool repeated) =>
            IsReady = value == Fatal ? throw new InvalidOperationException() : true;

        protected override void SyncFields(StateCodec codec) { }
    }
}
