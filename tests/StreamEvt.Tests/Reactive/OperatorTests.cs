using System.Reactive;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using Microsoft.Reactive.Testing;
using StreamEvt.Reactive;

namespace StreamEvt.Tests;

public class OperatorTests : ReactiveTest
{
    private static readonly Dictionary<string, Func<IObservable<Reading>, IObservable<string>>> Operators = new()
    {
        ["top-k"] = source => source.TopK(3).Select(top => string.Join(' ', top.Values)),
        ["sliding top-k"] = source => source.TopK(3, Extent.Of(50)).Select(top => string.Join(' ', top.Values)),
        ["exceedances"] = source => source.Exceedances(3).Select(Describe),
        ["tracked exceedances"] = source => source.TrackedExceedances(0.1, 50).Select(Describe),
        ["decluster"] = source => source.Decluster(3, 2).Select(Describe),
        ["extremal index"] = source => source.ExtremalIndex(3, 2).Select(Describe),
        ["block maxima"] = source => source.BlockMaxima(Extent.Parse("1d")).Select(Describe),
        ["generalized Pareto"] = source => source.TopK(40).GeneralizedPareto().Select(fit => $"{fit.Shape}"),
        ["adaptive Pareto"] = source => source.AdaptivePareto().Select(tail => $"{tail.Shape}"),
        ["Gumbel AR"] = source => source.BlockMaxima(Extent.Of(10)).GumbelAr().Select(fit => $"{fit.Level(0.01)}"),
        ["GEV AR"] = source => source.BlockMaxima(Extent.Of(20)).GevAr().Select(fit => $"{fit.Probability(9)}"),
        ["Hill with a rule"] = source =>
            source.TopK(100, Extent.Of(400)).Hill(Thresholds.ThresholdRule.DreesKaufmann).Select(fit => $"{fit.Shape}"),
        ["monitor"] = source => source.MonitorExtremes(MonitorOptions.Sensor.At(0.02)).Alerts().Select(Describe),
    };

    private static readonly Reading[] Sample = Draw(SimulationKind.Pareto, 800).Hourly();

    public static TheoryData<string> Names => [.. Operators.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_subscription_has_its_own_state(string name)
    {
        var subject = new Subject<Reading>();
        var query = Operators[name](subject);
        var first = new List<string>();
        var second = new List<string>();
        using var one = query.Subscribe(first.Add);
        using var two = query.Subscribe(second.Add);
        using var feed = Sample.ToObservable().Subscribe(subject);
        Assert.NotEmpty(first);
        Assert.Equal(first, second);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_empty_source_completes_an_error_passes_and_disposal_unsubscribes(string name)
    {
        var error = new InvalidOperationException();
        Assert.Equal([OnCompleted<string>(250)], Play(name, OnCompleted<Reading>(250)).Messages);
        Assert.Equal([OnError<string>(250, error)], Play(name, OnError<Reading>(250, error)).Messages);
        Assert.Equal([Subscribe(200, 1000)], Play(name, OnCompleted<Reading>(5000)).Subscriptions);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task By_key_each_series_gets_what_it_would_alone(string name)
    {
        var mixed = Sample.SelectMany(reading =>
            new[] { reading with { Key = "other", Value = 100 - reading.Value }, reading }
        );
        var keyed = await mixed
            .ToObservable()
            .PerKey(Operators[name])
            .Where(result => result.Key == "k")
            .Select(result => result.Value)
            .ToList();
        Assert.Equal(await Operators[name](Sample.ToObservable()).ToList(), keyed);
    }

    [Fact]
    public void Top_k_speaks_when_the_top_changes()
    {
        var scheduler = new TestScheduler();
        var source = scheduler.CreateHotObservable(
            OnNext(210, 1.0),
            OnNext(220, 5.0),
            OnNext(230, 0.5),
            OnNext(240, 3.0),
            OnCompleted<double>(250)
        );
        var result = scheduler.Start(() => source.TopK(2).Select(top => string.Join(' ', top.Values)));
        result.Messages.AssertEqual(OnNext(210, "1"), OnNext(220, "5 1"), OnNext(240, "5 3"), OnCompleted<string>(250));
    }

    [Fact]
    public async Task Bad_arguments_fail_at_the_call_and_bad_readings_in_the_sequence()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Observable.Never<double>().TopK(0));
        await Assert.ThrowsAsync<ArgumentException>(async () =>
            await Observable.Return(1.0).TopK(1, Extent.Parse("1d"))
        );
    }

    [Fact]
    public async Task The_operator_gives_the_monitors_own_records()
    {
        var options = MonitorOptions.Sensor with { Emit = Emit.Readings | Emit.Alerts };
        Assert.Equal(
            options.Run(Sample).Json(),
            (await Sample.ToObservable().MonitorExtremes(options).ToList()).Json()
        );
    }

    private static string Describe<T>(T item) => $"{item}";

    private static (IList<Recorded<Notification<string>>> Messages, IList<Subscription> Subscriptions) Play(
        string name,
        Recorded<Notification<Reading>> message
    )
    {
        var scheduler = new TestScheduler();
        var source = scheduler.CreateHotObservable(message);
        return (scheduler.Start(() => Operators[name](source)).Messages, source.Subscriptions);
    }
}
