namespace StreamEvt.Analysis;

/// <summary>Some columns of a design, each of order 1, that are tested together.</summary>
/// <param name="Name">The name, for reports.</param>
/// <param name="Kind">What it stands for.</param>
/// <param name="Columns">The columns for a value's index, and a position from 0 at the first value to 1 at the last.</param>
internal sealed record Term(string Name, TermKind Kind, Func<int, double, double[]> Columns)
{
    public int Width => Columns(0, 0).Length;

    /// <summary>How many of the user's units make one unit of a single column.</summary>
    public double? Unit { get; init; }

    /// <summary>The share of the record over which it varies: 1 for a trend, and 0 for a covariate.</summary>
    public double Span { get; init; }

    public static Term Line(double length) =>
        new("trend", TermKind.Trend, (_, position) => [position - 0.5]) { Unit = length, Span = 1 };

    /// <summary>A quadratic spline of equal pieces. Beyond the record it goes on straight, where it would run wild.</summary>
    public static Term Curve(int pieces)
    {
        double[] Columns(int _, double position)
        {
            var inside = Math.Clamp(position, 0, 1);
            var columns = new double[1 + pieces];
            columns[0] = position - 0.5;
            for (var piece = 0; piece < pieces; piece++)
            {
                var past = Math.Max(0, inside - (double)piece / pieces);
                columns[1 + piece] = past * (past + 2 * (position - inside));
            }

            return columns;
        }

        return new("curved trend", TermKind.Trend, Columns) { Span = 1 };
    }

    public static Term Season(Extent period, Func<int, double> turns, int harmonics, double span)
    {
        double[] Columns(int index, double _)
        {
            var columns = new double[2 * harmonics];
            for (var i = 0; i < harmonics; i++)
            {
                (columns[2 * i], columns[2 * i + 1]) = double.SinCosPi(2 * (i + 1) * (turns(index) % 1));
            }

            return columns;
        }

        return new($"season {period}", TermKind.Season, Columns) { Span = span };
    }

    /// <summary>Null if the covariate never varies. A missing one is given its mean, and a missing direction none.</summary>
    public static Term? Of(Covariate covariate, Func<int, double> values, int count)
    {
        var known = Enumerable.Range(0, count).Select(values).Where(double.IsFinite);
        if (!known.Any() || known.Min() == known.Max())
        {
            return null;
        }

        var mean = known.Average();
        var spread = Math.Sqrt(known.Average(value => Precise.Square(value - mean)));
        double[] Number(double value) => [double.IsFinite(value) ? (value - mean) / spread : 0];
        static double[] Angle(double degrees) =>
            double.IsFinite(degrees) ? [double.SinPi(degrees / 180), double.CosPi(degrees / 180)] : [0, 0];

        return covariate.IsDirection
            ? new(covariate.Name, TermKind.Covariate, (index, _) => Angle(values(index)))
            : new(covariate.Name, TermKind.Covariate, (index, _) => Number(values(index))) { Unit = spread };
    }

    /// <summary>A row of a design: 1 for the intercept, and then the columns of each term.</summary>
    public static double[] Row(IReadOnlyList<Term> terms, int index, double position)
    {
        double[] row = [1];
        for (var i = 0; i < terms.Count; i++)
        {
            row = [.. row, .. terms[i].Columns(index, position)];
        }

        return row;
    }
}
