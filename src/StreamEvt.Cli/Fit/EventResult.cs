using System.Text.Json;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>The levels of a series' events: the answer, what was allowed for, how firm it is, and then the fit.</summary>
internal sealed class EventResult(
    EventAnalysis analysis,
    IReadOnlyList<Risk> risks,
    double[] askedValues,
    bool countsValues,
    FitAdvice advice
) : LevelsResult(analysis, risks, askedValues, advice)
{
    public const string MeaningOfEvents = "A period is the mean time between events that pass the level.";
    public const string MeanPeak = "mean peak beyond";

    private readonly TailWords words = new(analysis.Peaks);

    protected override void WriteFields(Utf8JsonWriter json)
    {
        words.WriteFields(json, analysis, analysis.LogLikelihood);
        json.Object("clustering", () =>
        {
            json.WriteBoolean("found", analysis.IsClustered);
            json.WriteString("run", analysis.Run?.ToString());
            json.WriteNumber("exceedances", analysis.Exceedances);
            json.WriteNumber("events", analysis.Events);
        });
        json.WriteBoolean("unsure_trend", analysis.AllowsForUnsureTrend);
        json.Objects("thresholds", analysis.Trials, trial =>
        {
            json.Number("threshold", trial.Threshold);
            json.WriteNumber("events", trial.Events);
            json.WriteBoolean("chosen", trial.IsChosen);
            json.Estimate("shape", trial.Shape);
            json.Objects("levels", Risks, risk => WriteLevel(json, risk, trial.Level(risk)));
        });
        if (analysis.Maxima is { } maxima)
        {
            json.Object("maxima", () =>
            {
                json.WriteString("block", maxima.Series.Block?.ToString());
                json.WriteNumber("n", maxima.Series.Readings.Count);
                json.Estimate("shape", maxima.Shape);
                json.Objects("levels", Risks, risk => WriteLevel(json, risk, analysis.LevelByMaxima(risk)));
            });
        }

        WriteClosingFields(json);
    }

    protected override void WriteLead(TextWriter output)
    {
        var meaning = countsValues ? "A risk is the chance that one value passes the level." : MeaningOfEvents;
        WriteAnswer(output, meaning, countsValues ? "expected shortfall" : MeanPeak);
        output.WriteLine($"\nClustering: {ClusteringInWords()}");
        TermWords.WriteFindings(output, analysis);
        WriteWarnings(output);
        WriteTrials(output);
    }

    protected override void WriteBody(TextWriter output)
    {
        words.WriteThreshold(output);
        WriteFit(output, analysis.LogLikelihood, ("shape", analysis.Shape), ("scale", analysis.Scale));
        TermWords.WriteTests(output, analysis);
        words.WriteComparison(output, showsAll: false);
        WriteDomain(output);
        words.WriteTests(output);
        WriteSummary(output);
    }

    private string ClusteringInWords()
    {
        if (analysis.Run is not { } run)
        {
            var periods = countsValues ? "; for the time between events, ask for a --return-period instead" : "";
            return analysis.IsClustered
                ? $"found, and allowed for in the intervals. Every value counts{periods}."
                : "none found, so each value beyond the threshold is an event.";
        }

        var lull = run.Count is { } count ? $"{Show.Count(count, "value")} in a row short of it" : $"{run} short of it";
        return $"{(analysis.IsClustered ? "found, and allowed for" : "allowed for, as asked")}. "
            + $"The {Show.Count(analysis.Exceedances)} values beyond the threshold are {Show.Count(analysis.Events, "event")}, "
            + $"each ended by {lull}.";
    }

    private void WriteTrials(TextWriter output)
    {
        if (analysis.Trials.Count < 2 && analysis.Maxima is null)
        {
            return;
        }

        var levels = Risks.Select(OnceIn);
        var table = new Table(["<fit", "peaks", "shape", .. levels]);
        void Add(string name, int peaks, Estimate? shape, Func<double, Estimate?> level)
        {
            var cells = Risks
                .Select(level)
                .Select(one => $"{Show.Number(one?.Value, Digits(one))} ({Interval(one, Digits(one))})");
            table.Add([name, Show.Count(peaks), Show.Fixed(shape?.Value), .. cells]);
        }

        foreach (var trial in analysis.Trials)
        {
            var name = $"beyond {Show.Number(trial.Threshold, 5)}{(trial.IsChosen ? " *" : "")}";
            Add(name, trial.Events, trial.Shape, trial.Level);
        }

        var legend = analysis.Trials.Any(trial => trial.IsChosen) ? " * The threshold that is used." : "";
        if (analysis.Maxima is { } maxima)
        {
            var extremes = Series.Tail == Tail.Lower ? "minima" : "maxima";
            var trend = maxima.Terms.Any(test => test.IsUsed) ? "a trend" : "no trend";
            Add(
                $"{extremes} of {maxima.Series.Block}",
                maxima.Series.Readings.Count,
                maxima.Shape,
                analysis.LevelByMaxima
            );
            legend += $" The {extremes} are fitted with {trend}.";
        }

        output.WriteLine("\nHow far the levels (with 95% intervals) move with the threshold and method:\n");
        table.WriteTo(output);
        output.WriteLine($" {legend}");
        if (analysis.Trials.Any(trial => trial.IsChosen && Risks.Any(risk => trial.Level(risk) is null)))
        {
            output.WriteLine("  A level short of that threshold is taken from the nearest that reaches it.");
        }
    }
}
