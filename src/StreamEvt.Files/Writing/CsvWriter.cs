using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>Writes records as one table. A record with several levels, counts or values takes a row for each.</summary>
public sealed class CsvWriter : IRecordWriter
{
    private static readonly (Emit Kind, string Columns)[] ColumnsOfKinds =
    [
        (Emit.Alerts, "id event tail value risk level probability return_period peak start duration readings reason"),
        (Emit.Readings, "value status probability tail risk level"),
        (
            Emit.Estimates,
            "status model tail threshold excesses shape scale location alpha bandwidth risk level lower upper expected_shortfall"
        ),
        (Emit.Exceedances, "tail value threshold"),
        (Emit.Top, "tail rank value value_time"),
        (Emit.None, "status tail risk level seen expected on_target readings missing rejected late episodes"),
    ];

    private readonly TextWriter output;
    private readonly Dictionary<string, int> columns;
    private readonly string?[] row;

    /// <summary>Writes the header at once, with the columns of the summary and of the kinds of record in <paramref name="kinds"/>.</summary>
    public CsvWriter(TextWriter output, Emit kinds)
        : this(output, kinds, header: true) { }

    internal CsvWriter(TextWriter output, Emit kinds, bool header)
    {
        ArgumentNullException.ThrowIfNull(output);
        string[] names =
        [
            "type",
            "key",
            "time",
            "index",
            .. ColumnsOfKinds
                .Where(set => kinds.HasFlag(set.Kind))
                .SelectMany(set => set.Columns.Split(' '))
                .Distinct(),
        ];
        (this.output, row) = (output, new string?[names.Length]);
        columns = names.Index().ToDictionary(column => column.Item, column => column.Index);
        if (header)
        {
            output.Write(string.Join(',', names) + "\n");
        }
    }

    /// <summary>Writes a record. Notices have no columns, and are left out.</summary>
    public void Write(MonitorRecord record)
    {
        ArgumentNullException.ThrowIfNull(record);
        Array.Clear(row);
        Set(("type", RecordJson.TypeOf(record)), ("key", record.Key), ("time", record.Time), ("index", record.Index));
        switch (record)
        {
            case ReadingRecord reading:
                Set(
                    ("value", reading.Value),
                    ("status", Names.Of(reading.Status)),
                    ("probability", reading.Probability)
                );
                WriteLevels(reading.Levels);
                break;
            case EstimateRecord estimate:
                Set(
                    ("status", Names.Of(estimate.Status)),
                    ("model", Names.Of(estimate.Model)),
                    ("threshold", estimate.Threshold),
                    ("excesses", estimate.Excesses)
                );
                Set(
                    ("shape", estimate.Shape?.Value),
                    ("scale", estimate.Scale?.Value),
                    ("location", estimate.Location?.Value),
                    ("alpha", estimate.Alpha?.Value),
                    ("bandwidth", estimate.Bandwidth)
                );
                WriteLevels(estimate.Levels);
                break;
            case Alert alert:
                Set(
                    ("id", alert.Id),
                    ("event", Names.Of(alert.Event)),
                    ("tail", Names.Of(alert.Tail)),
                    ("value", alert.Value),
                    ("risk", alert.Risk),
                    ("level", alert.Level)
                );
                Set(
                    ("probability", alert.Probability),
                    ("return_period", alert.ReturnPeriod?.TotalSeconds),
                    ("peak", alert.Peak),
                    ("start", alert.Start)
                );
                WriteRow(
                    ("duration", alert.Duration?.TotalSeconds),
                    ("readings", alert.Readings),
                    ("reason", alert.Reason is { } reason ? Names.Of(reason) : null)
                );
                break;
            case ExceedanceRecord exceedance:
                WriteRow(
                    ("tail", Names.Of(exceedance.Tail)),
                    ("value", exceedance.Value),
                    ("threshold", exceedance.Threshold)
                );
                break;
            case TopRecord top:
                foreach (var (rank, kept) in top.Values.Index())
                {
                    WriteRow(
                        ("tail", Names.Of(top.Tail)),
                        ("rank", rank + 1),
                        ("value", kept.Value),
                        ("value_time", kept.Time)
                    );
                }

                break;
            case Summary summary:
                Set(
                    ("status", Names.Of(summary.Status)),
                    ("readings", summary.Readings),
                    ("missing", summary.Missing),
                    ("rejected", summary.Rejected),
                    ("late", summary.Late),
                    ("episodes", summary.Episodes)
                );
                foreach (var count in summary.Exceedances)
                {
                    WriteRow(
                        ("tail", Names.Of(count.Tail)),
                        ("risk", count.Risk),
                        ("level", count.Level),
                        ("seen", count.Seen),
                        ("expected", Math.Round(count.Expected, 6)),
                        ("on_target", count.OnTarget)
                    );
                }

                break;
        }
    }

    /// <inheritdoc/>
    public void Flush() => output.Flush();

    private void WriteLevels(IReadOnlyList<Level> levels)
    {
        if (levels.Count == 0)
        {
            WriteRow();
        }

        foreach (var level in levels)
        {
            WriteRow(
                ("tail", Names.Of(level.Tail)),
                ("risk", level.Risk),
                ("level", level.Value),
                ("lower", level.Lower),
                ("upper", level.Upper),
                ("expected_shortfall", level.ExpectedShortfall)
            );
        }
    }

    private void Set(params ReadOnlySpan<(string Column, object? Value)> cells)
    {
        foreach (var (name, value) in cells)
        {
            if (columns.TryGetValue(name, out var column))
            {
                row[column] = CsvCell.Of(value);
            }
        }
    }

    private void WriteRow(params ReadOnlySpan<(string Column, object? Value)> cells)
    {
        Set(cells);
        output.Write(string.Join(',', row));
        output.Write('\n');
    }
}
