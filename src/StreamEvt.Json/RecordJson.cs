using System.Text.Json;

namespace StreamEvt.Json;

/// <summary>Writes records as JSON, in the form that the command line and Kafka topics carry.</summary>
public static class RecordJson
{
    /// <summary>A record as one line of UTF-8, without a line end.</summary>
    public static byte[] ToUtf8(MonitorRecord record) => JsonFields.ToBytes(json => Write(json, record));

    /// <summary>Writes a record as one object.</summary>
    public static void Write(Utf8JsonWriter json, MonitorRecord record)
    {
        ArgumentNullException.ThrowIfNull(json);
        ArgumentNullException.ThrowIfNull(record);
        json.WriteStartObject();
        json.WriteString("type", TypeOf(record));
        json.WriteString("key", record.Key);
        json.Time("time", record.Time);
        json.WriteNumber("index", record.Index);
        switch (record)
        {
            case ReadingRecord reading:
                WriteReading(json, reading);
                break;
            case EstimateRecord estimate:
                WriteEstimate(json, estimate);
                break;
            case Alert alert:
                WriteAlert(json, alert);
                break;
            case EpisodeRecord episode:
                WriteEpisode(json, episode);
                break;
            case ExceedanceRecord exceedance:
                WriteExceedance(json, exceedance);
                break;
            case TopRecord top:
                WriteTop(json, top);
                break;
            case Summary summary:
                WriteSummary(json, summary);
                break;
            case Notice notice:
                WriteNotice(json, notice);
                break;
        }

        json.WriteEndObject();
    }

    /// <summary>The name of a record's kind, as its <c>type</c> field has it.</summary>
    public static string TypeOf(MonitorRecord record) =>
        record switch
        {
            ReadingRecord => "reading",
            EstimateRecord => "estimate",
            Alert => "alert",
            EpisodeRecord => "episode",
            ExceedanceRecord => "exceedance",
            TopRecord => "top",
            Summary => "summary",
            _ => "notice",
        };

    /// <summary>
    /// Writes the field <c>levels</c> of an object, with or without intervals and expected shortfall.
    /// </summary>
    public static void WriteLevels(Utf8JsonWriter json, IEnumerable<Level> levels, bool withIntervals) =>
        WriteLevels(json, levels, withIntervals, withShortfall: false);

    private static void WriteLevels(
        Utf8JsonWriter json,
        IEnumerable<Level> levels,
        bool withIntervals,
        bool withShortfall
    ) => json.Objects("levels", levels, level =>
        {
            json.Name("tail", level.Tail);
            json.Number("risk", level.Risk);
            json.Number("level", level.Value);
            if (withIntervals)
            {
                json.Number("lower", level.Lower);
                json.Number("upper", level.Upper);
            }

            if (withIntervals || withShortfall)
            {
                json.Number("expected_shortfall", level.ExpectedShortfall);
            }

            if (level.IsExtrapolated)
            {
                json.WriteBoolean("extrapolated", true);
            }
        });

    private static void WriteReading(Utf8JsonWriter json, ReadingRecord reading)
    {
        json.Number("value", reading.Value);
        if (reading.Minimum is not null)
        {
            json.Number("minimum", reading.Minimum);
        }

        json.Name("status", reading.Status);
        json.Number("probability", reading.Probability);
        WriteLevels(json, reading.Levels, withIntervals: false, withShortfall: reading.IsLoss);
        WriteShares(json, reading.Shares);
    }

    private static void WriteEstimate(Utf8JsonWriter json, EstimateRecord estimate)
    {
        json.Name("tail", estimate.Tail);
        json.Name("status", estimate.Status);
        json.WriteString("model", estimate.ModelName);
        json.Number("threshold", estimate.Threshold);
        json.Number("excesses", estimate.Excesses);
        json.Object("parameters", () =>
        {
            json.Estimate("shape", estimate.Shape);
            json.Estimate("scale", estimate.Scale);
            json.Estimate("location", estimate.Location);
            json.Estimate("alpha", estimate.Alpha);
        });
        WriteLevels(json, estimate.Levels, withIntervals: true);
        if (estimate.Bandwidth is not null)
        {
            json.Number("bandwidth", estimate.Bandwidth);
        }
    }

    private static void WriteAlert(Utf8JsonWriter json, Alert alert)
    {
        json.WriteString("id", alert.Id);
        json.Name("event", alert.Event);
        json.Name("tail", alert.Tail);
        json.Number("value", alert.Value);
        json.Number("risk", alert.Risk);
        json.Number("level", alert.Level);
        json.Number("probability", alert.Probability);
        json.Number("return_period", alert.ReturnPeriod?.TotalSeconds);
        json.Name("cause", alert.Cause);
        WriteRise(json, alert.Baseline, alert.Rise, alert.Rarity);
        WriteMembers(json, alert.Members);
        WriteShares(json, alert.Shares);
        if (alert.Reason is not { } reason)
        {
            return;
        }

        // Only an alert that closes an episode has a reason, and tells of the whole episode.
        json.Number("peak", alert.Peak);
        json.Time("peak_time", alert.PeakTime);
        json.Number("peak_probability", alert.PeakProbability);
        json.Number("peak_level", alert.PeakLevel);
        json.Time("start", alert.Start);
        json.Number("start_index", alert.StartIndex);
        json.Number("duration", alert.Duration?.TotalSeconds);
        json.Number("readings", alert.Readings);
        json.Name("reason", reason);
    }

    private static void WriteEpisode(Utf8JsonWriter json, EpisodeRecord episode)
    {
        json.WriteString("id", episode.Id);
        json.Name("tail", episode.Tail);
        json.Name("cause", episode.Cause);
        json.Time("start", episode.Start);
        json.Time("end", episode.End);
        json.WriteNumber("start_index", episode.StartIndex);
        json.WriteNumber("readings", episode.Readings);
        json.Number("peak", episode.Peak);
        json.Time("peak_time", episode.PeakTime);
        WriteRise(json, episode.Baseline, episode.Rise, episode.Rarity);
        json.Number("probability", episode.Probability);
        json.Name("reason", episode.Reason);
        WriteMembers(json, episode.Members);
        WriteShares(json, episode.Shares);
    }

    private static void WriteRise(Utf8JsonWriter json, double? baseline, double? rise, Rarity? rarity)
    {
        json.Number("baseline", baseline);
        json.Number("rise", rise);
        json.Number("rank", rarity?.Rank);
        json.Number("recurrence", rarity?.Recurrence?.TotalSeconds);
        if (rarity is { IsBeyondRecord: true })
        {
            json.WriteBoolean("beyond_record", true);
        }
    }

    private static void WriteMembers(Utf8JsonWriter json, IReadOnlyList<SiteMember>? members)
    {
        if (members is null)
        {
            return;
        }

        json.Objects("members", members, member =>
        {
            json.WriteString("key", member.Key);
            json.Number("peak", member.Peak);
            json.Number("rise", member.Rise);
        });
    }

    private static void WriteShares(Utf8JsonWriter json, IReadOnlyList<PositionShare>? shares)
    {
        if (shares is null)
        {
            return;
        }

        json.Objects("shares", shares, position =>
        {
            json.WriteString("key", position.Key);
            json.Number("amount", position.Amount);
            json.Number("share", position.Share);
        });
    }

    private static void WriteExceedance(Utf8JsonWriter json, ExceedanceRecord exceedance)
    {
        json.Name("tail", exceedance.Tail);
        json.Number("value", exceedance.Value);
        json.Number("threshold", exceedance.Threshold);
    }

    private static void WriteTop(Utf8JsonWriter json, TopRecord top)
    {
        json.Name("tail", top.Tail);
        json.Objects("values", top.Values, kept =>
        {
            json.Time("time", kept.Time);
            json.Number("value", kept.Value);
        });
    }

    private static void WriteSummary(Utf8JsonWriter json, Summary summary)
    {
        json.Name("status", summary.Status);
        json.WriteNumber("readings", summary.Readings);
        json.WriteNumber("missing", summary.Missing);
        json.WriteNumber("rejected", summary.Rejected);
        json.WriteNumber("late", summary.Late);
        json.WriteNumber("episodes", summary.Episodes);
        json.Objects("exceedances", summary.Exceedances, count =>
        {
            json.Name("tail", count.Tail);
            json.Number("risk", count.Risk);
            json.WriteNumber("seen", count.Seen);
            json.Number("expected", Math.Round(count.Expected, 6));
            json.WriteBoolean("on_target", count.OnTarget);
            json.Number("level", count.Level);
            json.Number("expected_shortfall", count.ExpectedShortfall);
            json.Name("verdict", count.Verdict);
            json.WriteNumber("in_events", count.InEvents);
        });
        json.WriteNumber("skipped", summary.Skipped);
        json.WriteNumber("waiting", summary.Waiting);
        json.WriteNumber("unjudged", summary.Unjudged);
        if (summary.Site is not null)
        {
            json.WriteString("site", summary.Site);
        }

        if (summary.Caveat is { } caveat)
        {
            json.WriteString("caveat", caveat);
        }

        if (summary.Until is not null)
        {
            json.Time("until", summary.Until);
        }

        WriteShares(json, summary.Shares);
        if (summary.Forecast is { } forecast)
        {
            json.Object("forecast", () =>
            {
                json.Time("start", forecast.Start);
                WriteLevels(json, forecast.Levels, withIntervals: false);
            });
        }
    }

    private static void WriteNotice(Utf8JsonWriter json, Notice notice)
    {
        json.Name("kind", notice.Kind);
        json.WriteString("message", notice.Message);
    }
}
