using System.Text.RegularExpressions;

namespace StreamEvt.Cli;

/// <summary>The unit of a series' values, for text and axes. The default is none, which adds nothing.</summary>
internal readonly record struct ValueUnit
{
    // A value at risk above this is no fraction: the returns were given in percent, or in money.
    private const double LargestFraction = 0.5;
    private const int LongestInAHeading = 3;
    private const int PercentDigits = 3;
    private const double LeastWholeMoney = 1000;

    private readonly string? symbol;
    private readonly Kind kind;

    /// <summary>What files write for a pure number is no unit.</summary>
    public ValueUnit(string? written) =>
        symbol = written?.Trim() is null or "" or "1" or "-" or "none" ? null : Show.Text(written.Trim());

    private ValueUnit(Kind kind, string? symbol = null)
    {
        this.kind = kind;
        this.symbol = symbol;
    }

    private enum Kind
    {
        Measurement,
        Fraction,
        Amount,
    }

    public static ValueUnit None => default;

    /// <summary>Losses that are fractions, and are shown in percent.</summary>
    public static ValueUnit Percent => new(Kind.Fraction, "%");

    /// <summary>Losses that are shown as they are: in money, or in the unit of the returns.</summary>
    public static ValueUnit LossAmount => new(Kind.Amount);

    /// <summary>Whether it would take more room in a heading than the figures below it.</summary>
    public bool IsLong => symbol?.Length > LongestInAHeading;

    public bool IsOfLosses => kind != Kind.Measurement;

    /// <summary>What a value is multiplied by when it is shown.</summary>
    public double Scale => kind == Kind.Fraction ? 100 : 1;

    /// <summary>The unit that was given, or else the one on which all the series' files agree.</summary>
    public static ValueUnit Of(string key, IEnumerable<ReadingFile> files, string? given) =>
        given is not null
            ? new(given)
            : Shared(files.SelectMany(file => file.UnitsOf(key)).Select(unit => new ValueUnit(unit)));

    /// <summary>The unit that all have, or none.</summary>
    public static ValueUnit Shared(IEnumerable<ValueUnit> units) =>
        units.Distinct().ToArray() is [var only] ? only : None;

    /// <summary>The unit of a series whose first level stands here.</summary>
    public ValueUnit At(double? level) =>
        kind == Kind.Fraction && Math.Abs(level ?? 0) > LargestFraction ? LossAmount : this;

    /// <summary>As under a <see cref="Label"/>.</summary>
    public string Number(double? value, int digits = 6) =>
        kind switch
        {
            Kind.Fraction => Show.Significant(value * Scale, PercentDigits),
            Kind.Amount when Math.Abs(value ?? 0) is >= LeastWholeMoney and < 1e18 => Show.Count(
                (long)Math.Round(value ?? 0)
            ),
            Kind.Amount => Show.Significant(value, PercentDigits),
            _ => Show.Number(value, digits),
        };

    /// <summary>As in "2650 ppb" and "2.31%".</summary>
    public string Amount(double? value, int digits = 6)
    {
        var space = kind == Kind.Fraction ? "" : " ";
        return symbol is null || value is null ? Number(value, digits) : $"{Number(value, digits)}{space}{symbol}";
    }

    /// <summary>As in "peak (ppb)".</summary>
    public string Label(string quantity) => symbol is null ? quantity : $"{quantity} ({symbol})";

    /// <summary>The label of a series, whose name may hold the unit already.</summary>
    public string LabelOfSeries(string name) => IsIn(name) ? name : Label(name);

    private bool IsIn(string name) =>
        symbol is not null && Regex.IsMatch(name, $@"[(\[_ ]{Regex.Escape(symbol)}(?:[)\],]|$)");
}
