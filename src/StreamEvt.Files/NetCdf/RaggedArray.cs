using System.Globalization;

namespace StreamEvt.Files.NetCdf;

/// <summary>
/// The CF conventions' two ways to lay several stations along one axis: a count of rows for each station, or a station's
/// index for each row.
/// </summary>
internal static class RaggedArray
{
    public static bool IsIndex(Variable variable) => variable.Text("instance_dimension") is not null;

    /// <summary>Gives each row's station, by its name or else its number from 1; null if the file is not ragged.</summary>
    public static Func<long, string>? Stations(Variable[] variables, Dimension rows)
    {
        if ((ByIndex(variables, rows) ?? ByCounts(variables, rows)) is not { } stationOf)
        {
            return null;
        }

        var names = variables
            .Where(variable => variable.Text("cf_role") is "timeseries_id" or "trajectory_id")
            .Select(variable => new CfCells(variable))
            .FirstOrDefault(cells => cells.Axes.Length == 1);
        return row =>
            stationOf(row) switch
            {
                < 0 => "",
                var station when station < names?.Axes[0].Length => names.At(station),
                var station => (station + 1).ToString(CultureInfo.InvariantCulture),
            };
    }

    private static Func<long, long>? ByIndex(Variable[] variables, Dimension rows)
    {
        var index = Array.Find(variables, variable => IsIndex(variable) && variable.Dimensions.SequenceEqual([rows]));
        var cells = index is null ? null : new CfCells(index);
        return cells is null ? null : row => Whole(cells.At(row));
    }

    private static Func<long, long>? ByCounts(Variable[] variables, Dimension rows)
    {
        var counts = Array.Find(variables, variable => variable.Text("sample_dimension") is not null);
        if (counts is not { Dimensions: [{ Length: > 1 and <= Variable.MostValues } stations] } || stations == rows)
        {
            return null;
        }

        var cells = new CfCells(counts);
        List<long> starts = [];
        List<long> owners = [];
        var start = 0L;
        for (var station = 0; station < stations.Length; station++)
        {
            if (Whole(cells.At(station)) is > 0 and var count)
            {
                starts.Add(start);
                owners.Add(station);
                start += count;
            }
        }

        return row =>
        {
            var found = starts.BinarySearch(row);
            return row < start ? owners[found >= 0 ? found : ~found - 1] : -1;
        };
    }

    private static int Whole(string cell) =>
        int.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : -1;
}
