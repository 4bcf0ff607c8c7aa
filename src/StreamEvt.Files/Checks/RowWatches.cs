using System.Runtime.CompilerServices;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>Holds each row against what the layout assumes of keys, dates and units, and warns or stops where it fails.</summary>
internal sealed class RowWatches
{
    private readonly TableLayout layout;
    private readonly RowMessages messages;
    private readonly bool isLive;
    private readonly UnitWatch? units;
    private KeyWatch? keys;
    private KeySpellings? spellings;
    private DateOrderWatch? order;
    private DatePaceWatch? pace;

    public RowWatches(TableLayout layout, ReadOptions options, RowMessages messages)
    {
        this.layout = layout;
        this.messages = messages;
        isLive = options.IsLive;
        var watched = Array.FindAll(layout.PossibleKeys, key =>
            !layout.Keys.Contains(key.Column) && (key.IsNamed || !messages.IsRehearsal)
        );
        keys = watched is [] ? null : new(watched);
        order = DateOrderWatch.For(layout.Time, options);
        if (!messages.IsRehearsal)
        {
            units = layout.UnitColumns is [] ? null : new(layout, messages.Tell);
            spellings = new();
            pace = DatePaceWatch.For(layout.Time);
        }
    }

    /// <summary>A column outside the key that has begun to tell series apart, or -1.</summary>
    public int LateKey { get; private set; } = -1;

    /// <summary>Where and how the order of day and month has changed, or null.</summary>
    public (int Line, string Cause)? OrderChange { get; private set; }

    /// <summary>The row's own readings are the last in the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckRow(RowSource row, ReadingBuffer readings, long ticks)
    {
        units?.Check(row, readings);
        if (pace?.Check(row, ticks) is { } swap)
        {
            pace = null;
            messages.Warn(row.Line, swap);
        }

        if (keys?.Check(row, readings[^1].Key, ticks) is >= 0 and var lateKey)
        {
            ReportLateKey(row, lateKey);
        }
    }

    public void CheckNewKey(ReadOnlySpan<char> key, int line)
    {
        if (spellings?.Check(key.ToString()) is { } warning)
        {
            spellings = null;
            messages.Warn(line, warning);
        }
    }

    public void CheckBadRow(RowSource row)
    {
        if (layout.Time is not { } columns || order?.Check(row[columns.Date], row.Line) is not { } change)
        {
            return;
        }

        OrderChange = change;
        order = null;
        if (!isLive)
        {
            throw messages.Error(change.Line, change.Cause);
        }

        messages.Warn(change.Line, change.Cause);
    }

    /// <summary>The readings so far have gone out under another key, so it is too late to mend the layout.</summary>
    private void ReportLateKey(RowSource row, int column)
    {
        LateKey = column;
        keys = null;
        var all = string.Join(',', layout.Keys.Append(column).Select(layout.Header.Handle));
        var cause =
            $"{InputException.Quote(row[column])} in {layout.Header.Label(column)} looks like another series. "
            + $"Give --key \"{all}\" to keep series apart, or --key none to read the rows as one.";
        if (!isLive && !messages.IsRehearsal)
        {
            throw messages.Error(row.Line, cause);
        }

        messages.Tell(row.Line, cause);
    }
}
