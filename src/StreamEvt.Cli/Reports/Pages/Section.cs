using System.Text.Json;

namespace StreamEvt.Cli.Reports;

/// <summary>A table of text. Columns are set to the right unless their heading starts with &lt;.</summary>
/// <param name="Headings">The headings.</param>
/// <param name="Rows">The cells.</param>
/// <param name="Keys">For each row, the series that it leads to; null if rows lead nowhere.</param>
internal sealed record TextTable(string[] Headings, IReadOnlyList<string[]> Rows, IReadOnlyList<string>? Keys = null);

/// <summary>
/// A part of a page: a heading, and then paragraphs, tables and charts in order. The report and the live page draw it
/// with the same script.
/// </summary>
internal sealed class Section(string heading)
{
    private const int ChartDigits = 8;

    private readonly List<Action<Utf8JsonWriter>> blocks = [];

    public Section Add(string paragraph) => With(json => json.WriteString("text", paragraph));

    public Section Add(TextTable table) =>
        With(json =>
        {
            json.Strings("headings", table.Headings);
            json.Objects("rows", table.Rows.Index(), row =>
            {
                json.Strings("cells", row.Item);
                if (table.Keys is not null)
                {
                    json.WriteString("key", table.Keys[row.Index]);
                }
            });
        });

    public Section Add(Chart chart) =>
        With(json =>
        {
            json.WriteString("title", chart.Title);
            json.WriteBoolean("wide", chart.IsWide);
            json.WriteBoolean("timed", chart.IsTimed);
            json.WriteBoolean("log_x", chart.IsLogX);
            json.WriteBoolean("may_log_y", chart.MayBeLogY || chart.IsLogX);
            json.Numbers("tick_places", chart.Ticks.Select(tick => tick.At));
            json.Strings("tick_labels", chart.Ticks.Select(tick => tick.Label));
            json.WriteBoolean("diagonal", chart.HasDiagonal);
            json.Numbers("shaded", chart.Shaded.SelectMany(range => new[] { range.From, range.To }));
            PlotJson.WriteFields(json, chart, ChartDigits);
        });

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("heading", heading);
        json.Objects("blocks", blocks, write => write(json));
    }

    private Section With(Action<Utf8JsonWriter> block)
    {
        blocks.Add(block);
        return this;
    }
}
