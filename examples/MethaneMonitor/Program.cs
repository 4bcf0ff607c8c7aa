using System.Reactive.Linq;
using StreamEvt;
using StreamEvt.Files;
using StreamEvt.Reactive;

using var file = ReadingFile.Open(args is [var path] ? path : "examples/data/simulated_methane.csv");
var options = MonitorOptions.Sensor with { Risks = [Risk.OnceIn(TimeSpan.FromDays(30))] };
await file.ReadAll()
    .ToObservable()
    .MonitorExtremes(options)
    .Alerts()
    .Where(alert => alert.Event == AlertEvent.Open)
    .ForEachAsync(alert => Console.WriteLine($"{alert.Time:u} {alert.Value} is above {alert.Level:F1}"));
