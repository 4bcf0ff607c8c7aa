// Watches simulated methane with a conditioner and a tail model from outside the library, and backtests them.
using System.Reactive.Linq;
using OwnStages;
using StreamEvt;
using StreamEvt.Diagnostics;
using StreamEvt.Reactive;
using StreamEvt.Simulation;

var options = MonitorOptions.Sensor with
{
    Conditioner = MedianConditioner.Stage,
    TailModel = ExponentialTail.Stage,
    Risks = [Risk.Of(0.01)],
    Emit = Emit.Readings,
};

var backtest = new Backtest(options);
await new Simulator(SimulationKind.Methane)
    .Values(20_000)
    .ToObservable()
    .MonitorExtremes(options)
    .OfType<ReadingRecord>()
    .ForEachAsync(backtest.Add);

var score = backtest.GetResults()[0].Monitor;
Console.WriteLine($"{score.Seen} exceedances where {score.Expected:F0} were expected");
