using System.Text.Json;

namespace StreamEvt.Cli;

/// <summary>What <c>inspect</c> says of one file: how it is read, and what a pass over its readings finds.</summary>
internal sealed class FileInspection
{
    private const int MostListed = 16;

    private readonly ReadingFile file;
    private readonly HashSet<string> keys = [];
    private long valid;
    private long missing;
    private long rejected;
    private long firstTicks = long.MaxValue;
    private long lastTicks = Clock.None;
    private double least = double.PositiveInfinity;
    private double most = double.NegativeInfinity;

    public FileInspection(ReadingFile file)
    {
        this.file = file;
        foreach (var reading in file.ReadAll())
        {
            Add(reading);
        }
    }

    private FileLayout Layout => file.Layout;

    private DateTimeOffset? First => Last is null ? null : Clock.ToTime(firstTicks);

    private DateTimeOffset? Last => Clock.ToTime(lastTicks);

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("file", file.Name);
        json.WriteNumber("rows", file.RowsRead);
        json.WriteNumber("valid", valid);
        json.WriteNumber("missing", missing);
        json.WriteNumber("rejected", rejected);
        json.WriteNumber("left_out", file.ReadingsLeftOut);
        json.WriteNumber("keys", keys.Count);
        json.Time("first", First);
        json.Time("last", Last);
        json.Number("min", least);
        json.Number("max", most);
        json.WriteString("format", Layout.Format);
        json.Number("header_line", Layout.HeaderLine);
        json.Strings("columns", file.ColumnNames);
        json.Strings("time_columns", Layout.TimeColumns);
        json.WriteString("time_form", Layout.TimeForm);
        json.WriteString("time_zone", Layout.TimeZone?.Id);
        json.Name("order", Layout.Order);
        json.Strings("value_columns", Layout.ValueColumns);
        json.WriteString("unit", Layout.Unit);
        json.Strings("covariate_columns", Layout.CovariateColumns);
        json.Name("decimal", Layout.DecimalMark);
        json.Strings("missing_markers", file.MissingMarkers);
        json.WriteString("key_column", Layout.KeyColumn);
        json.WriteString("censored_column", Layout.CensoredColumn);
        json.WriteString("quality_flag", Layout.QualityFlagColumn);
    }

    public void WriteText(TextWriter output, bool suggestsKeep)
    {
        var table = new Table("<", "<");
        foreach (var (topic, words) in Layout.Describe())
        {
            table.Add(topic, words);
        }

        table.Add("missing as", string.Join(", ", file.MissingMarkers.Append("empty cells and the usual words")));
        table.Add("series", SeriesWords());
        table.Add("rows", RowWords());
        if (First is not null)
        {
            table.Add("from", $"{Show.When(First, 0)} to {Show.When(Last, 0)} UTC");
        }

        if (valid > 0)
        {
            table.Add("range", $"{least} to {most}");
        }

        output.WriteLine(Show.Text(file.Name));
        table.WriteTo(output);
        if (suggestsKeep || valid == 0)
        {
            DescribeFlags(output, suggestsKeep);
        }
    }

    private void Add(Reading reading)
    {
        if (reading.Ticks != Clock.None)
        {
            firstTicks = Math.Min(firstTicks, reading.Ticks);
            lastTicks = Math.Max(lastTicks, reading.Ticks);
        }

        if (reading.IsRejected)
        {
            rejected++;
            return;
        }

        keys.Add(reading.Key);
        if (!double.IsFinite(reading.Value))
        {
            missing++;
            return;
        }

        valid++;
        least = Math.Min(least, reading.Value);
        most = Math.Max(most, reading.Value);
    }

    private string SeriesWords()
    {
        var source = Layout.KeyColumn is { } column ? $", from {column}" : "";
        var more = keys.Count > MostListed ? ", …" : "";
        return $"{Show.Count(keys.Count)}{source}: {string.Join(", ", keys.Take(MostListed))}{more}";
    }

    private string RowWords() =>
        $"{Show.Count(file.RowsRead)}: {Show.Count(valid)} values, "
        + $"{Show.Count(missing)} missing, {Show.Count(rejected)} rejected"
        + (file.ReadingsLeftOut > 0 ? $", {Show.Count(file.ReadingsLeftOut)} left out" : "");

    private void DescribeFlags(TextWriter output, bool suggestsKeep)
    {
        var values = file.FindQualityFlags();
        if (values.Count == 0)
        {
            return;
        }

        var column = Layout.QualityFlagColumn;
        var listed = string.Join(", ", values.Take(MostListed).Select(value => $"'{value}'"));
        var hint = suggestsKeep
            ? $"To read only the good rows, add for example --keep \"{column}={values[0]}\"."
            : "No value was kept.";
        output.WriteLine(Show.Text($"{column} looks like a quality flag, with the values {listed}. {hint}"));
    }
}
