using StreamEvt.Studies;

Dictionary<string, Action> studies = new()
{
    ["real-series"] = MonitorStudy.RealSeries,
    ["events"] = EventStudy.Events,
    ["seasons"] = EventStudy.Seasons,
    ["risk"] = RiskStudy.Run,
    ["stress"] = StressStudy.Run,
    ["independent"] = MonitorStudy.Independent,
    ["critical-values"] = MovingTailStudy.CriticalValues,
    ["moving-tail"] = MovingTailStudy.Errors,
    ["maxima"] = MaximaStudy.Run,
    ["return-levels"] = ReturnLevelStudy.Run,
    ["toolbox"] = ToolboxStudy.Run,
};

if (args.Length == 0 || args.Any(name => name != "all" && !studies.ContainsKey(name)))
{
    Console.Error.WriteLine($"Name one or more seeded studies, or all: {string.Join(", ", studies.Keys)}.");
    return 2;
}

foreach (var (name, study) in studies.Where(study => args.Contains(study.Key) || args.Contains("all")))
{
    Console.WriteLine($"\n## {name}");
    study();
}

return 0;
