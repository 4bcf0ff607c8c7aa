using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Cells;

/// <summary>Makes the reader of each column of numbers, and lets it look at the whole column when it is in doubt.</summary>
internal sealed class ValueReaders(TableLayout layout, ReadOptions options, RowMessages messages)
{
    public List<string> GuessedMarkers { get; } = [];

    /// <summary>A rehearsal spends no time on markers.</summary>
    private bool MayGuess => options.Missing.Count == 0 && !messages.IsRehearsal;

    public ValueReader For(ValueColumn value, string name)
    {
        var reader = new ValueReader(
            value.Mark,
            value.Markers,
            survey: MayGuess ? () => layout.Survey(value.Column) : null,
            new(name, cause => messages.Warn(0, cause), GuessedMarkers)
        );
        if (value.IsMarkInDoubt && !messages.IsRehearsal)
        {
            reader.SettleMark = cell => SettleMark(value.Column, cell);
            reader.MayGroupByPoint = value.MayGroupByPoint;
        }

        foreach (var cell in layout.Header.Cells(value.Column))
        {
            reader.Preview(cell);
        }

        return reader;
    }

    private char SettleMark(int column, string cell)
    {
        var cells = layout.Survey(column).Append(cell);
        if (Numbers.Evidence(cells) is { } mark)
        {
            return mark;
        }

        var doubtful = cell.Contains(',') ? cell : ValueForms.DoubtfulPoint(cells);
        if (doubtful is not null)
        {
            throw messages.Error(0, ValueForms.DoubtOfMark(doubtful));
        }

        if (layout.SuggestsDecimalComma && !ValueForms.HasWholeAmongDecimals(cells))
        {
            messages.Warn(
                0,
                $"numbers such as {InputException.Quote(cell)} in {layout.Header.Label(column)} are read as decimals. "
                    + "If the point parts thousands, give --decimal comma."
            );
        }

        return '.';
    }
}
