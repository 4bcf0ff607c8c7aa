using System.Text.Json;
using StreamEvt.Files.Layout;

namespace StreamEvt.Cli;

internal sealed class InspectCommand : Subcommand
{
    public InspectCommand()
        : base("inspect", "Says how a file is read, and what is in it.", "ICOS_ATC_L2_HTM.CO2 --keep Flag=O")
    {
        InputFiles.AddFilesAndFlags(this);
        Destination.AddFlags(this, "text", "json");
    }

    public override Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var format = flags.Choice("format", "text", "json");
        using var input = new InputFiles(flags, terminal, announces: false);
        var contents = input.Files.Select(file => new Contents(file)).ToList();
        using var output = new Destination(flags, terminal);
        foreach (var content in contents)
        {
            if (format == "json")
            {
                output.WriteJson(content.WriteJson);
            }
            else
            {
                content.WriteText(output.Text);
            }
        }

        return Task.CompletedTask;
    }

    private sealed class Contents
    {
        private readonly ReadingFile file;
        private readonly TableLayout layout;
        private readonly HashSet<string> keys = [];
        private readonly long valid,
            missing,
            rejected,
            first = long.MaxValue,
            last;
        private readonly double least = double.PositiveInfinity,
            most = double.NegativeInfinity;

        public Contents(ReadingFile file)
        {
            (this.file, layout) = (file, file.Layout);
            foreach (var reading in file.ReadAll())
            {
                if (reading.Ticks != Clock.None)
                {
                    (first, last) = (Math.Min(first, reading.Ticks), Math.Max(last, reading.Ticks));
                }

                if (!reading.IsRejected)
                {
                    keys.Add(reading.Key);
                }

                if (reading.IsRejected)
                {
                    rejected++;
                }
                else if (!double.IsFinite(reading.Value))
                {
                    missing++;
                }
                else
                {
                    (valid, least, most) = (valid + 1, Math.Min(least, reading.Value), Math.Max(most, reading.Value));
                }
            }
        }

        private DateTimeOffset? First => last == Clock.None ? null : Clock.ToTime(first);

        private IEnumerable<string> Markers =>
            layout
                .Values.SelectMany(value => value.Markers)
                .Concat(file.Reader.GuessedMarkers.Select(marker => $"{marker}"))
                .Distinct();

        private string? Flag => Label(layout.QualityFlag);

        private List<string> FlagCells =>
            layout.QualityFlag < 0
                ? []
                :
                [
                    .. layout
                        .Survey(layout.QualityFlag)
                        .Where(cell => cell.Length > 0)
                        .CountBy(cell => cell)
                        .OrderByDescending(count => count.Value)
                        .Take(8)
                        .Select(count => count.Key),
                ];

        public void WriteJson(Utf8JsonWriter json)
        {
            json.WriteString("file", file.Name);
            foreach (
                var (name, count) in new[]
                {
                    ("rows", file.Reader.Rows),
                    ("valid", valid),
                    ("missing", missing),
                    ("rejected", rejected),
                    ("keys", keys.Count),
                }
            )
            {
                json.WriteNumber(name, count);
            }

            json.Time("first", First);
            json.Time("last", Clock.ToTime(last));
            json.Number("min", least);
            json.Number("max", most);
            json.WriteString("format", file.Format);
            json.Number("header_line", layout.Header.Line > 0 ? layout.Header.Line : null);
            json.Strings("columns", file.ColumnNames);
            json.Strings("time_columns", (layout.Time?.All ?? []).Select(layout.Header.Label));
            json.WriteString("time_form", LayoutWords.TimeForm(layout));
            json.WriteString("time_zone", layout.Time is null ? null : layout.Zone.Id);
            json.Name("order", layout.Order);
            json.Strings("value_columns", layout.Values.Select(value => layout.Header.Label(value.Column)));
            json.WriteString("decimal", layout.Values[0].Mark == ',' ? "comma" : "point");
            json.Strings("missing_markers", Markers);
            json.WriteString("key_column", Label(layout.Key));
            json.WriteString("censored_column", Label(layout.Censored));
            json.WriteString("quality_flag", Flag);
        }

        public void WriteText(TextWriter output)
        {
            var table = new Table("<", "<");
            table.Add("format", file.Format);
            table.Add(
                "header",
                layout.Header.Line > 0 ? $"line {layout.Header.Line}"
                    : layout.Header.HasNames ? "the file's own fields"
                    : "none"
            );
            table.Add("columns", layout.Header.List(Enumerable.Range(0, layout.Header.Width)));
            table.Add(
                "time",
                layout.Time is null
                    ? "none, so rows go by position"
                    : $"{LayoutWords.TimeColumns(layout)} ({LayoutWords.TimeForm(layout)}, {LayoutWords.Zone(layout)}), {Names.Of(layout.Order)}"
            );
            table.Add(
                "values",
                $"{LayoutWords.ValueColumns(layout)}, with a decimal {(layout.Values[0].Mark == ',' ? "comma" : "point")}"
            );
            table.Add("missing as", string.Join(", ", Markers.Append("empty cells and the usual words")));
            table.Add(
                "series",
                $"{Show.Count(keys.Count)}{(layout.Key >= 0 ? $", from {Label(layout.Key)}" : "")}: {string.Join(", ", keys.Take(8))}{(keys.Count > 8 ? ", …" : "")}"
            );
            table.Add(
                "rows",
                $"{Show.Count(file.Reader.Rows)}: {Show.Count(valid)} values, {Show.Count(missing)} missing, {Show.Count(rejected)} rejected"
            );
            if (First is not null)
            {
                table.Add("from", $"{Show.When(First, 0)} to {Show.When(Clock.ToTime(last), 0)} UTC");
            }

            if (valid > 0)
            {
                table.Add("range", $"{least} to {most}");
            }

            output.WriteLine(Show.Text(file.Name));
            table.WriteTo(output);
            if (layout.Keep.Length > 0 || FlagCells is not [var commonest, ..] cells)
            {
                return;
            }

            output.WriteLine(
                Show.Text(
                    $"{Flag} looks like a quality flag, with the values {string.Join(" ", cells)}. To read only the good rows, add for example --keep \"{Flag}={commonest}\"."
                )
            );
        }

        private string? Label(int column) => column < 0 ? null : layout.Header.Label(column);
    }
}
