using System.Text.RegularExpressions;

namespace StreamEvt.Cli;

/// <summary>The unit of a series' values, for text and axes. The default is none, which adds nothing.</summary>
internal readonly record struct ValueUnit
{
    private readonly string? symbol;

    /// <summary>What files write for a pure number is no unit.</summary>
    public ValueUnit(string? written) =>
        symbol = written?.Trim() is null or "" or "1" or "-" or "none" ? null : Show.Text(written.Trim());

    public static ValueUnit None => default;

    /// <summary>The unit that all have, or none.</summary>
    public static ValueUnit Shared(IEnumerable<ValueUnit> units) =>
        units.Distinct().ToArray() is [var only] ? only : None;

    /// <summary>As in "2650 ppb".</summary>
    public string Amount(double? value, int digits = 6) =>
        symbol is null || value is null ? Show.Number(value, digits) : $"{Show.Number(value, digits)} {symbol}";

    /// <summary>As in "peak (ppb)".</summary>
    public string Label(string quantity) => symbol is null ? quantity : $"{quantity} ({symbol})";

    /// <summary>The label of a series, whose name may hold the unit already.</summary>
    public string LabelOfSeries(string name) => IsIn(name) ? name : Label(name);

    private bool IsIn(string name) =>
        symbol is not null && Regex.IsMatch(name, $@"[(\[_ ]{Regex.Escape(symbol)}(?:[)\],]|$)");
}
