namespace StreamEvt.Files.Layout;

/// <summary>A layout's choices in words.</summary>
internal static class LayoutWords
{
    public static IEnumerable<string> Brief(string format, TableLayout layout)
    {
        yield return format;
        yield return layout.Time is null
            ? "no times, so by position"
            : $"times in '{TimeColumns(layout)}' ({TimeForm(layout)}, {Zone(layout)})";
        yield return $"values in '{ValueColumns(layout)}'{(layout.Values[0].Mark == ',' ? " (decimal comma)" : "")}";
        if (layout.Key >= 0)
        {
            yield return $"keys in '{layout.Header.Label(layout.Key)}'";
        }

        if (layout.Censored >= 0)
        {
            yield return $"censoring in '{layout.Header.Label(layout.Censored)}'";
        }

        if (layout.Values[0].Markers.Count > 0)
        {
            yield return $"missing as {string.Join(", ", layout.Values[0].Markers)}";
        }

        if (layout.Order != RowOrder.OldestFirst)
        {
            yield return $"{Names.Of(layout.Order)}, so sorted";
        }
    }

    public static string TimeColumns(TableLayout layout) =>
        string.Join(", ", (layout.Time?.All ?? []).Select(layout.Header.Label));

    public static string ValueColumns(TableLayout layout) =>
        layout.Values.Length > 8
            ? $"{layout.Values.Length} columns"
            : string.Join(", ", layout.Values.Select(value => layout.Header.Label(value.Column)));

    public static string? TimeForm(TableLayout layout) =>
        layout.Time switch
        {
            null => null,
            { Numeric: { } numeric } => numeric.Name,
            { Parts: not null } => "in parts",
            { Order: DateOrder.Dmy } => "day first",
            { Order: DateOrder.Mdy } => "month first",
            _ => "text",
        };

    public static string Zone(TableLayout layout) =>
        layout.Time is { Zone: >= 0 } ? "each in its own zone"
        : layout.Time?.Numeric?.IsAbsolute == true ? "UTC"
        : $"default zone {layout.Zone.Id}";
}
