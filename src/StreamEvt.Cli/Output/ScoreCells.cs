using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>What the backtest tables of sensors and of losses share.</summary>
internal static class ScoreCells
{
    public static readonly string[] CountHeadings = ["seen", "expected", "ratio", "Kupiec p", "independence p"];

    /// <summary>The model's forecast, and then those that it is held against.</summary>
    public static IEnumerable<(string Forecast, LevelScore Score)> Forecasts(BacktestResult result, string model)
    {
        yield return (model, result.Monitor);
        if (result.GaussianAr is { } gaussian)
        {
            yield return ("Gaussian AR(1)", gaussian);
        }

        yield return ("rolling quantile", result.Rolling);
    }

    /// <summary>The cells under <see cref="CountHeadings"/>.</summary>
    public static string[] Counts(LevelScore score) =>
        [
            Show.Count(score.Seen),
            Show.Fixed(score.Expected, 1),
            Show.Fixed(score.Ratio),
            Show.PValue(score.Kupiec.PValue),
            Show.PValue(score.Independence.PValue),
        ];

    public static string Shortfall(double? ratio, LevelScore score) =>
        ratio is null ? "-" : $"{Show.Fixed(ratio)} ({Show.PValue(score.Shortfall?.PValue)})";

    public static string Loss(LevelScore score, BacktestResult result) => Show.Fixed(score.Loss / result.Rolling.Loss);
}
