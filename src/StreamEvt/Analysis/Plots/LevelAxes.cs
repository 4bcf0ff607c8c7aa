namespace StreamEvt.Analysis;

/// <summary>The axes of a plot of return levels.</summary>
/// <param name="YearsPerValue">Null to count periods in values.</param>
/// <param name="Baseline">What is added to each oriented level.</param>
internal readonly record struct LevelAxes(double? YearsPerValue, double Baseline)
{
    public string Label => YearsPerValue is null ? "return period, in values" : "return period, in years";

    public double Period(double values) => values * (YearsPerValue ?? 1);
}
