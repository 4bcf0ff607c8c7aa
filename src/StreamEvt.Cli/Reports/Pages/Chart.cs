using StreamEvt.Analysis;

namespace StreamEvt.Cli.Reports;

/// <summary>What a curve stands for, which decides how it is drawn.</summary>
internal enum CurveStyle
{
    Points,
    Line,
    Band,
    Trace,
    Count,
    Level,
    RareLevel,
    BoldLevel,
    Limit,
    Peaks,
    Member,
    Caught,
    Missed,
    Ignored,
}

/// <summary>A named run of points, with a band around it where <c>Lower</c> and <c>Upper</c> are given.</summary>
internal sealed record Curve(string Name, CurveStyle Style, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    /// <summary>How many coming blocks a <see cref="Fan"/> shows.</summary>
    public const int StepsAhead = 10;

    public IReadOnlyList<double>? Lower { get; init; }

    public IReadOnlyList<double>? Upper { get; init; }

    /// <summary>A word or none beside each point.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    public static Curve Through(string name, CurveStyle style, (double X, double Y)[] points) =>
        new(name, style, Array.ConvertAll(points, point => point.X), Array.ConvertAll(points, point => point.Y));

    public static Curve Of(PlotCurve curve) =>
        new(curve.Name, curve.IsLine ? CurveStyle.Line : CurveStyle.Points, curve.X, curve.Y)
        {
            Lower = curve.Lower,
            Upper = curve.Upper,
        };

    /// <summary>A line with gaps where a value is unknown.</summary>
    public static Curve Line(string name, double[] x, IEnumerable<double?> y) =>
        new(name, CurveStyle.Line, x, WithGaps(y));

    /// <summary>A line of estimates within the band of their intervals.</summary>
    public static Curve Banded(string name, double[] x, Estimate?[] estimates) =>
        Line(name, x, estimates.Select(estimate => estimate?.Value)) with
        {
            Lower = WithGaps(estimates.Select(estimate => estimate?.Lower)),
            Upper = WithGaps(estimates.Select(estimate => estimate?.Upper)),
        };

    /// <summary>The median of forecasts within two bands, from their levels at a risk.</summary>
    public static Curve[] Fan(double[] x, Func<double, IEnumerable<double?>> levels)
    {
        Curve Band(string name, double lowRisk, double highRisk) =>
            new(name, CurveStyle.Band, x, []) { Lower = WithGaps(levels(lowRisk)), Upper = WithGaps(levels(highRisk)) };
        return [Band("98% of forecasts", 0.99, 0.01), Band("50%", 0.75, 0.25), Line("median", x, levels(0.5))];
    }

    private static double[] WithGaps(IEnumerable<double?> values) => [.. values.Select(value => value ?? double.NaN)];
}

/// <summary>A plot on a page.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<Curve> Curves)
{
    /// <summary>The abscissa of the chosen k or threshold.</summary>
    public double? Mark { get; init; }

    public bool IsLogX { get; init; }

    /// <summary>Whether ordinates that span decades go on a logarithmic axis, as they do where the abscissae are.</summary>
    public bool MayBeLogY { get; init; }

    /// <summary>Named places on the abscissa, in place of numbers.</summary>
    public IReadOnlyList<(double At, string Label)> Ticks { get; init; } = [];

    public bool HasDiagonal { get; init; }

    public bool IsWide { get; init; }

    /// <summary>Whether the abscissae are milliseconds since 1970.</summary>
    public bool IsTimed { get; private init; }

    public IReadOnlyList<(double From, double To)> Shaded { get; init; } = [];

    public static Chart Of(DiagnosticPlot plot) =>
        new(plot.Title, plot.XLabel, plot.YLabel, [.. plot.Curves.Select(Curve.Of)])
        {
            Mark = plot.Mark,
            IsLogX = plot.IsLogX,
            HasDiagonal = plot.HasDiagonal,
        };

    /// <summary>The same in another unit, such as percent. It must have no bands.</summary>
    public Chart Times(double scale) =>
        this with
        {
            Curves = [.. Curves.Select(curve => curve with { Y = [.. curve.Y.Select(y => y * scale)] })],
        };

    /// <summary>A chart along a series, by time or else by the number of the reading.</summary>
    public static Chart Along(bool isTimed, string title, string label, Curve[] curves) =>
        new(title, isTimed ? "time (UTC)" : "reading", label, Array.ConvertAll(curves, Gaps.Break))
        {
            IsTimed = isTimed,
        };
}
