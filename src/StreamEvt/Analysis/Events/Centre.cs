namespace StreamEvt.Analysis;

/// <summary>
/// The trend in the body of a series. All the values show it far better than the extremes alone, so the threshold
/// follows it.
/// </summary>
internal sealed class Centre
{
    private const int LeastValues = 60;
    private const double TailShare = 0.05;

    // The trend is fitted to the means of so many stretches of the record.
    private const int MostRows = 480;

    // Beyond the distance from the median that this share of the values keep within, the loss grows only linearly.
    private const double QuadraticShare = 0.9;

    private readonly TermCatalogue catalogue;
    private readonly TermFit? fit;
    private readonly double unit;

    private Centre(TermCatalogue catalogue, TermFit? fit = null, double unit = 1)
    {
        this.catalogue = catalogue;
        this.fit = fit;
        this.unit = unit;
    }

    public IReadOnlyList<TermTest> Tests { get; private init; } = [];

    public bool Moves => fit?.Trend is not null;

    /// <summary>The error of the centre at the date, against its mean over the record, which the threshold absorbs.</summary>
    public double ErrorAtDate { get; private init; }

    public static Centre Steady(TermCatalogue catalogue) => new(catalogue);

    public static Centre Of(PreparedSeries series, TermCatalogue catalogue)
    {
        if (catalogue.Trend == Trend.None || catalogue.Count < LeastValues)
        {
            return Steady(catalogue);
        }

        var (rows, values) = Means(series.Oriented);
        var median = Order.Median([.. values]);
        double[] distances = [.. values.Select(value => Math.Abs(value - median)).Order()];
        var unit = Order.Quantile(distances, QuadraticShare);
        if (unit == 0)
        {
            return Steady(catalogue);
        }

        // The pseudo-Huber loss, less its constant, in a form that keeps its digits.
        double Gain(int row, ReadOnlySpan<double> at)
        {
            var square = Precise.Square((values[row] - median) / unit - at[0]);
            return -square / (1 + Math.Sqrt(1 + square));
        }

        var search = new TermSearch(catalogue, ModelPart.Centre, rows, Gain)
        {
            Allowance = dispersion => dispersion.InFull(),
            Unit = series.Sign * unit,
        };

        // A yearly cycle would hide a trend, and part of a year would fake one. It is fitted, and left in the values.
        if ((search.Fit(catalogue.Year is { } year ? [year] : []) ?? search.Fit([])) is not { } steady)
        {
            return Steady(catalogue);
        }

        var trends = catalogue.Trends(rows.Length);
        var chosen = search.WithTrend(steady, trends, TermSearch.Strict);
        var next =
            catalogue.Trend == Trend.Auto
                ? trends.SkipWhile(trend => trend != chosen.Trend).ElementAtOrDefault(1)
                : null;
        var rival = next is null ? null : search.Fit([.. steady.Terms, next]);

        // A bend too slight for the test still moves the end of the record, so the next curve's offset adds to the error.
        var own = Offset(catalogue, chosen);
        var bias = Offset(catalogue, rival ?? chosen).Value - own.Value;
        var centre = new Centre(catalogue, chosen, unit)
        {
            Tests = [.. search.TrendTest(chosen)],
            ErrorAtDate = unit * double.Hypot(own.StandardError ?? 0, bias),
        };

        // A tail need not follow the body: a river's low flows can stay put while its mean rises.
        var isFollowed =
            !centre.Moves
            || catalogue.Trend == Trend.Linear
            || Reach(centre.AtDate(series)) < Reach(Steady(catalogue).AtDate(series));
        return isFollowed ? centre : new(catalogue) { Tests = [.. search.TrendTest(steady)] };
    }

    /// <summary>The oriented values, each moved by as much as the centre moves between its time and the date.</summary>
    public double[] AtDate(PreparedSeries series)
    {
        double[] values = [.. series.Oriented.Select(reading => reading.Value)];
        if (fit?.Trend is not { } trend)
        {
            return values;
        }

        // The trend is the last term, and no parameter follows it.
        var coefficients = fit.Fit.At[^trend.Width..];
        double At(double position) =>
            unit * Estimators.LinearLikelihood.Predict(coefficients, trend.Columns(0, position));
        var atDate = At(catalogue.DatePosition);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] += atDate - At(catalogue.Position(i));
        }

        return values;
    }

    /// <summary>How far the tail reaches from the mean. It is the quantile loss of the best fixed threshold.</summary>
    private static double Reach(double[] values)
    {
        var threshold = Order.Largest(values, (int)(TailShare * values.Length));
        return values.Average(value => Math.Max(0, value - threshold)) / TailShare + threshold - values.Average();
    }

    /// <summary>The middle index and the mean value of each stretch.</summary>
    private static (int[] Rows, double[] Values) Means(List<Reading> readings)
    {
        var count = Math.Min(MostRows, readings.Count);
        var rows = new int[count];
        var means = new double[count];
        int First(long stretch) => (int)(stretch * readings.Count / count);
        for (var stretch = 0; stretch < count; stretch++)
        {
            var (first, end) = (First(stretch), First(stretch + 1));
            rows[stretch] = (first + end - 1) / 2;
            means[stretch] = Enumerable.Range(first, end - first).Average(index => readings[index].Value);
        }

        return (rows, means);
    }

    /// <summary>The trend at the date, less its mean over the record.</summary>
    private static Estimate Offset(TermCatalogue catalogue, TermFit fit)
    {
        const int Points = 200;
        if (fit.Trend is not { } trend)
        {
            return new(0);
        }

        var along = Array.ConvertAll(catalogue.Thinned(Points), index =>
            fit.RowOf(trend, 0, catalogue.Position(index))
        );
        var atDate = fit.RowOf(trend, 0, catalogue.DatePosition);
        return fit.Predict([.. atDate.Select((x, column) => x - along.Average(row => row[column]))]);
    }
}
