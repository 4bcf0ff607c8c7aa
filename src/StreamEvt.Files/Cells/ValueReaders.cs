using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Cells;

/// <summary>Makes the reader of each column of numbers, and lets it look at the whole column when it is in doubt.</summary>
internal sealed class ValueReaders(TableLayout layout, ReadOptions options, RowMessages messages)
{
    public List<string> GuessedMarkers { get; } = [];

    /// <summary>A rehearsal spends no time on markers.</summary>
    private bool MayGuess => !options.Missing.Contains("none") && !messages.IsRehearsal;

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

        if (options.DecimalMark is null && !messages.IsRehearsal)
        {
            reader.DoubtMark = (cell, mark) => DoubtMark(value.Column, cell, mark);
        }

        foreach (var cell in layout.Header.Cells(value.Column))
        {
            reader.Preview(cell);
        }

        return reader;
    }

    /// <summary>A column with no decimals, or with numbers that have both marks, does part its thousands.</summary>
    private void DoubtMark(int column, string cell, char mark)
    {
        var withDecimals = layout.Survey(column).Where(other => other.Contains(mark) && Numbers.IsNumber(other));
        if (!withDecimals.Any() || withDecimals.Any(other => other.Contains('.') && other.Contains(',')))
        {
            return;
        }

        var name = mark == ',' ? "comma" : "point";
        var cause =
            $"{layout.Header.Label(column)} has a decimal {name}, so {InputException.Quote(cell)} is thousands, far from "
            + $"the other values. If the mark has changed, mend the file; if not, give --decimal {name}.";
        if (!options.IsLive)
        {
            throw messages.Error(0, cause);
        }

        messages.Warn(0, cause);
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
