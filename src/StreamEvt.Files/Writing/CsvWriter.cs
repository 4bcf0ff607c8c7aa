using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>Writes records as one table. A record with several levels, counts or values takes a row for each.</summary>
public sealed class CsvWriter : IRecordWriter
{
    private const string EpisodeColumns =
        "id tail cause start end peak peak_time baseline rise rank recurrence beyond_record members readings probability reason shares";

    private static readonly string[] SharedColumns = ["type", "key", "time", "index"];

    // Emit.None stands for the summary, which is written with every kind but episodes alone.
    private static readonly (Emit Kind, string Columns)[] ColumnsOfKinds =
    [
        (Emit.Alerts, "id event tail value risk level probability return_period peak start duration readings reason"),
        (Emit.Readings, "value status probability tail risk level"),
        (
            Emit.Estimates,
            "status model tail threshold excesses shape scale location alpha bandwidth "
                + "risk level lower upper expected_shortfall"
        ),
        (Emit.Exceedances, "tail value threshold"),
        (Emit.Top, "tail rank value value_time"),
        (Emit.None, "status tail risk level seen expected on_target readings missing rejected late episodes"),
        // Newer columns come last, so that the older ones keep their places.
        (Emit.Alerts, "cause baseline rise rank recurrence beyond_record members"),
        (Emit.None, "skipped waiting unjudged verdict"),
        (Emit.Episodes, EpisodeColumns),
        (Emit.None, "expected_shortfall shares"),
    ];

    private readonly TextWriter output;
    private readonly Dictionary<string, int> columns;
    private readonly string?[] row;
    private readonly bool hasSummaries;

    /// <summary>
    /// Writes the header at once, with the columns of the summary and of the kinds of record in
    /// <paramref name="kinds"/>.
    /// </summary>
    public CsvWriter(TextWriter output, Emit kinds)
        : this(output, kinds, header: true) { }

    /// <summary>Starts a table, or continues one that was written with the same <paramref name="kinds"/>.</summary>
    /// <param name="output">Where the rows go. It is left open.</param>
    /// <param name="kinds">The kinds of record that the table has columns for, besides the summary.</param>
    /// <param name="header">Whether to write the names of the columns first; false when appending to a table.</param>
    public CsvWriter(TextWriter output, Emit kinds, bool header)
    {
        ArgumentNullException.ThrowIfNull(output);
        var names = ColumnsOf(kinds);
        this.output = output;
        hasSummaries = kinds != Emit.Episodes;
        row = new string?[names.Length];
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
        Set("type", RecordJson.TypeOf(record));
        Set("key", record.Key);
        Set("time", record.Time);
        Set("index", record.Index);
        switch (record)
        {
            case ReadingRecord reading:
                WriteReading(reading);
                break;
            case EstimateRecord estimate:
                WriteEstimate(estimate);
                break;
            case Alert alert:
                WriteAlert(alert);
                break;
            case ExceedanceRecord exceedance:
                WriteExceedance(exceedance);
                break;
            case TopRecord top:
                WriteTop(top);
                break;
            case EpisodeRecord episode:
                WriteEpisode(episode);
                break;
            case Summary summary when hasSummaries:
                WriteSummary(summary);
                break;
        }
    }

    /// <inheritdoc/>
    public void Flush() => output.Flush();

    private static string[] ColumnsOf(Emit kinds)
    {
        // Episodes alone are a plain table, with one row for each.
        if (kinds == Emit.Episodes)
        {
            return [.. SharedColumns, .. EpisodeColumns.Split(' ')];
        }

        var own = ColumnsOfKinds.Where(set => kinds.HasFlag(set.Kind)).SelectMany(set => set.Columns.Split(' '));
        return [.. SharedColumns, .. own.Distinct()];
    }

    private void WriteReading(ReadingRecord reading)
    {
        Set("value", reading.Value);
        Set("status", Names.Of(reading.Status));
        Set("probability", reading.Probability);
        SetShares(reading.Shares);
        WriteLevels(reading.Levels);
    }

    private void WriteEstimate(EstimateRecord estimate)
    {
        Set("status", Names.Of(estimate.Status));
        Set("model", estimate.ModelName);
        Set("threshold", estimate.Threshold);
        Set("excesses", estimate.Excesses);
        Set("shape", estimate.Shape?.Value);
        Set("scale", estimate.Scale?.Value);
        Set("location", estimate.Location?.Value);
        Set("alpha", estimate.Alpha?.Value);
        Set("bandwidth", estimate.Bandwidth);
        WriteLevels(estimate.Levels);
    }

    private void WriteAlert(Alert alert)
    {
        Set("id", alert.Id);
        Set("event", Names.Of(alert.Event));
        Set("tail", Names.Of(alert.Tail));
        Set("value", alert.Value);
        Set("risk", alert.Risk);
        Set("level", alert.Level);
        Set("probability", alert.Probability);
        Set("return_period", alert.ReturnPeriod?.TotalSeconds);
        Set("peak", alert.Peak);
        Set("start", alert.Start);
        Set("duration", alert.Duration?.TotalSeconds);
        Set("readings", alert.Readings);
        Set("reason", alert.Reason is { } reason ? Names.Of(reason) : null);
        Set("cause", Names.Of(alert.Cause));
        SetRise(alert.Baseline, alert.Rise, alert.Rarity, alert.Members);
        SetShares(alert.Shares);
        WriteRow();
    }

    private void WriteEpisode(EpisodeRecord episode)
    {
        Set("id", episode.Id);
        Set("tail", Names.Of(episode.Tail));
        Set("cause", Names.Of(episode.Cause));
        Set("start", episode.Start);
        Set("end", episode.End);
        Set("peak", episode.Peak);
        Set("peak_time", episode.PeakTime);
        Set("readings", episode.Readings);
        Set("probability", episode.Probability);
        Set("reason", Names.Of(episode.Reason));
        SetRise(episode.Baseline, episode.Rise, episode.Rarity, episode.Members);
        SetShares(episode.Shares);
        WriteRow();
    }

    private void SetRise(double? baseline, double? rise, Rarity? rarity, IReadOnlyList<SiteMember>? members)
    {
        Set("baseline", baseline);
        Set("rise", rise);
        Set("rank", rarity?.Rank);
        Set("recurrence", rarity?.Recurrence?.TotalSeconds);
        if (rarity is { IsBeyondRecord: var isBeyond })
        {
            Set("beyond_record", isBeyond);
        }

        Set("members", members is null ? null : string.Join('|', members.Select(member => member.Key)));
    }

    private void SetShares(IReadOnlyList<PositionShare>? shares)
    {
        var parts = shares?.Select(position => FormattableString.Invariant($"{position.Key}={position.Share}"));
        Set("shares", parts is null ? null : string.Join('|', parts));
    }

    private void WriteExceedance(ExceedanceRecord exceedance)
    {
        Set("tail", Names.Of(exceedance.Tail));
        Set("value", exceedance.Value);
        Set("threshold", exceedance.Threshold);
        WriteRow();
    }

    private void WriteTop(TopRecord top)
    {
        Set("tail", Names.Of(top.Tail));
        foreach (var (place, kept) in top.Values.Index())
        {
            Set("rank", place + 1);
            Set("value", kept.Value);
            Set("value_time", kept.Time);
            WriteRow();
        }
    }

    private void WriteSummary(Summary summary)
    {
        Set("status", Names.Of(summary.Status));
        Set("readings", summary.Readings);
        Set("missing", summary.Missing);
        Set("rejected", summary.Rejected);
        Set("late", summary.Late);
        Set("skipped", summary.Skipped);
        Set("waiting", summary.Waiting);
        Set("unjudged", summary.Unjudged);
        Set("episodes", summary.Episodes);
        SetShares(summary.Shares);
        foreach (var count in summary.Exceedances)
        {
            Set("tail", Names.Of(count.Tail));
            Set("risk", count.Risk);
            Set("level", count.Level);
            Set("expected_shortfall", count.ExpectedShortfall);
            Set("seen", count.Seen);
            Set("expected", Math.Round(count.Expected, 6));
            Set("on_target", count.OnTarget);
            Set("verdict", Names.Of(count.Verdict));
            WriteRow();
        }
    }

    private void WriteLevels(IReadOnlyList<Level> levels)
    {
        if (levels.Count == 0)
        {
            WriteRow();
        }

        foreach (var level in levels)
        {
            Set("tail", Names.Of(level.Tail));
            Set("risk", level.Risk);
            Set("level", level.Value);
            Set("lower", level.Lower);
            Set("upper", level.Upper);
            Set("expected_shortfall", level.ExpectedShortfall);
            WriteRow();
        }
    }

    /// <summary>Fills a cell, if the table has that column. It stays filled for the record's later rows.</summary>
    private void Set(string name, object? value)
    {
        if (columns.TryGetValue(name, out var column))
        {
            row[column] = CsvCell.Of(value);
        }
    }

    private void WriteRow()
    {
        output.Write(string.Join(',', row));
        output.Write('\n');
    }
}
