namespace StreamEvt.Analysis;

/// <summary>The points and labels of a diagnostic plot, for any charting library to draw.</summary>
public sealed class DiagnosticPlot
{
    internal DiagnosticPlot(string name, string title, string xLabel, string yLabel, params PlotCurve[] curves)
    {
        Name = name;
        Title = title;
        XLabel = xLabel;
        YLabel = yLabel;
        Curves = curves;
    }

    /// <summary>
    /// A name that does not change: <c>index</c>, <c>sum</c>, <c>pareto_quantile</c>, <c>generalized_quantile</c>,
    /// <c>mean_excess</c>, <c>pp</c>, <c>qq</c>, <c>return_level</c>, <c>shape_stability</c>, <c>scale_stability</c>
    /// or <c>pairs</c>. Later releases may add plots.
    /// </summary>
    public string Name { get; }

    /// <summary>The title.</summary>
    public string Title { get; }

    /// <summary>What the horizontal axis shows.</summary>
    public string XLabel { get; }

    /// <summary>What the vertical axis shows.</summary>
    public string YLabel { get; }

    /// <summary>The curves.</summary>
    public IReadOnlyList<PlotCurve> Curves { get; }

    /// <summary>Where the chosen k or threshold lies on the horizontal axis; null if it has no place there.</summary>
    public double? Mark { get; internal init; }

    /// <summary>Whether the horizontal axis is best drawn logarithmic.</summary>
    public bool IsLogX { get; internal init; }

    /// <summary>Whether a good fit puts the points on the diagonal.</summary>
    public bool HasDiagonal { get; internal init; }
}

/// <summary>A named run of points. NaN marks a gap, where an estimate failed.</summary>
public sealed class PlotCurve
{
    internal PlotCurve(string name, double[] x, double[] y)
    {
        Name = name;
        X = x;
        Y = y;
    }

    /// <summary>The name, for a legend.</summary>
    public string Name { get; }

    /// <summary>The abscissae.</summary>
    public IReadOnlyList<double> X { get; }

    /// <summary>The ordinates.</summary>
    public IReadOnlyList<double> Y { get; }

    /// <summary>The lower edge of a 95% band; null if there is none.</summary>
    public IReadOnlyList<double>? Lower { get; internal init; }

    /// <summary>The upper edge of that band.</summary>
    public IReadOnlyList<double>? Upper { get; internal init; }

    /// <summary>Whether the points are joined.</summary>
    public bool IsLine { get; internal init; }

    internal static PlotCurve Banded(string name, double[] x, Estimate?[] estimates) =>
        new(name, x, Array.ConvertAll(estimates, one => one?.Value ?? double.NaN))
        {
            Lower = Array.ConvertAll(estimates, one => one?.Lower ?? double.NaN),
            Upper = Array.ConvertAll(estimates, one => one?.Upper ?? double.NaN),
            IsLine = true,
        };
}
