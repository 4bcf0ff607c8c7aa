using StreamEvt.Files.Rows;

namespace StreamEvt.Files.NetCdf;

/// <summary>
/// A NetCDF file as a table, with a row for each time and a column for each variable along that axis. A variable with
/// further axes has a column for each place on them, as in <c>flow_2</c>, or <c>flow_Basel</c> where they have names.
/// </summary>
internal sealed class NetCdfRows : RowSource
{
    private const int MostColumnsOfAVariable = 1000;

    private readonly List<Column> columns = [];
    private readonly Dimension rows;

    public NetCdfRows(Variable[] variables, bool readsTimes, string file)
        : base(file)
    {
        var time = variables
            .Where(variable => variable.Dimensions.Length == 1 && CfTime.IsTime(variable))
            .MaxBy(MeritAsTime)
            ?? throw new InputException(
                file,
                0,
                "no variable holds times, with units such as 'hours since 1970-01-01'."
            );
        rows = time.Dimensions[0];
        try
        {
            if (readsTimes)
            {
                columns.Add(new(time.Name, null, new CfCells(time, new(time)).At, First: 0, Step: 1));
            }
        }
        catch (FormatException error)
        {
            throw new InputException(file, 0, error.Message, error);
        }

        if (RaggedArray.Stations(variables, rows) is { } stations)
        {
            columns.Add(new("station", null, stations, First: 0, Step: 1));
        }

        var alongTime = variables
            .Where(variable => !RaggedArray.IsIndex(variable))
            .Where(variable => variable.Dimensions.Contains(rows) && !CfTime.IsTime(variable))
            .ToList();
        var tooLarge = alongTime.FindAll(IsTooLarge).ConvertAll(variable => InputException.Quote(variable.Name));
        foreach (var variable in alongTime.Where(variable => !IsTooLarge(variable)))
        {
            AddColumns(variable, variables);
        }

        LeftOut = tooLarge is []
            ? null
            : $"{string.Join(", ", tooLarge)} has too many places to be read. Cut out a few first.";
        if (alongTime.Count == tooLarge.Count)
        {
            throw new InputException(file, 0, LeftOut ?? $"no variable lies along {InputException.Quote(time.Name)}.");
        }
    }

    public string[] Names => [.. columns.Select(column => column.Name)];

    public string?[] Units => [.. columns.Select(column => column.Unit)];

    /// <summary>The variables that give no columns although they lie along the time, in words; null if there are none.</summary>
    public string? LeftOut { get; }

    public override bool Next()
    {
        if (Line >= rows.Length)
        {
            return false;
        }

        Clear();
        for (var place = 0; place < columns.Count; place++)
        {
            var column = columns[place];
            var isWanted = Wanted is null || Wanted.Contains(place);
            SetCell(place, isWanted ? column.At(column.First + Line * column.Step) : "");
        }

        Line++;
        return true;
    }

    public override bool Fill() => false;

    public override void Dispose() { }

    private static (bool, bool) MeritAsTime(Variable variable) =>
        (variable.Name.Equals("time", StringComparison.OrdinalIgnoreCase), variable.Text("standard_name") == "time");

    private static CfCells? LabelsAlong(Dimension[] axes, Variable[] all) =>
        all.Select(variable => new CfCells(variable))
            .FirstOrDefault(cells => axes.Length == 1 && cells.Axes.SequenceEqual(axes) && cells.IsText);

    private bool IsTooLarge(Variable variable) =>
        Variable.Size(variable.Dimensions)
        > Math.Min(Variable.MostValues, (double)MostColumnsOfAVariable * rows.Length);

    private void AddColumns(Variable variable, Variable[] all)
    {
        var cells = new CfCells(variable);
        var axis = Array.IndexOf(cells.Axes, rows);
        if (axis < 0)
        {
            return;
        }

        var slower = (long)Variable.Size(cells.Axes[..axis]);
        var faster = (long)Variable.Size(cells.Axes[(axis + 1)..]);
        var labels = LabelsAlong([.. cells.Axes.Where(other => other != rows && other.Length > 1)], all);
        var unit = variable.Text("units") is { Length: > 0 } text and not "1" ? text : null;
        for (var place = 0; place < slower * faster; place++)
        {
            var name = slower * faster == 1 ? variable.Name : $"{variable.Name}_{labels?.At(place) ?? $"{place + 1}"}";
            var first = place / faster * faster * rows.Length + place % faster;
            columns.Add(new(name, unit, cells.At, first, Step: faster));
        }
    }

    /// <summary>A column's cells lie at even steps among its variable's.</summary>
    private sealed record Column(string Name, string? Unit, Func<long, string> At, long First, long Step);
}
