namespace StreamEvt.Cli.Reports;

/// <summary>Breaks a line where the readings stopped, so that it shows no values that were never seen.</summary>
internal static class Gaps
{
    // A weekend among trading days is no gap, and neither are the uneven steps of a thinned series.
    private const int LongestInUsualSteps = 5;
    private const int Neighbours = 16;

    /// <summary>Puts a point with no value into each gap.</summary>
    public static Curve Break(Curve curve)
    {
        double[] steps = [.. curve.X.Zip(curve.X.Skip(1), (before, after) => after - before)];
        var gaps = Enumerable.Range(0, steps.Length).Where(step => IsGap(steps, step)).ToHashSet();
        if (gaps.Count == 0 || curve.Style == CurveStyle.Points)
        {
            return curve;
        }

        List<double> Broken(IReadOnlyList<double> values) =>
            [.. values.SelectMany((value, i) => gaps.Contains(i) ? new[] { value, double.NaN } : [value])];
        return curve with
        {
            X = [.. curve.X.SelectMany((x, i) => gaps.Contains(i) ? new[] { x, x + steps[i] / 2 } : [x])],
            Y = Broken(curve.Y),
            Lower = curve.Lower is { } lower ? Broken(lower) : null,
            Upper = curve.Upper is { } upper ? Broken(upper) : null,
        };
    }

    /// <summary>Both sides must be dense, so that a change of pace is no gap.</summary>
    private static bool IsGap(ReadOnlySpan<double> steps, int step)
    {
        var before = steps[Math.Max(0, step - Neighbours)..step];
        var after = steps[(step + 1)..Math.Min(steps.Length, step + 1 + Neighbours)];
        var longestUsual = steps[step] / LongestInUsualSteps;
        return steps.Length > 1 && AreMostlyShorter(before, longestUsual) && AreMostlyShorter(after, longestUsual);
    }

    /// <summary>Three in four are. A step of zero tells nothing of the pace.</summary>
    private static bool AreMostlyShorter(ReadOnlySpan<double> steps, double length)
    {
        var shorter = 0;
        foreach (var step in steps)
        {
            shorter += step > 0 && step < length ? 1 : 0;
        }

        return 4 * shorter >= 3 * steps.Length;
    }
}
