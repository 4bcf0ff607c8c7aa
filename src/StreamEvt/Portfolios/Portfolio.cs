namespace StreamEvt;

/// <summary>How a portfolio's positions are measured.</summary>
public enum Sizing
{
    /// <summary>As fractions of its capital, restored at each reading. Its loss is minus the weighted sum of simple returns.</summary>
    Weight,

    /// <summary>As units that are held. Its loss is in the money of the prices.</summary>
    Quantity,
}

/// <summary>Long and short positions in series of a financial preset. A <see cref="MonitorSet"/> watches its loss as one more series.</summary>
public sealed class Portfolio
{
    /// <summary>Makes a portfolio.</summary>
    /// <param name="name">The key of its series.</param>
    /// <param name="sizing">What the sizes are.</param>
    /// <param name="positions">The size of each key's position. That of a short one is negative, and one of zero is left out.</param>
    /// <exception cref="ArgumentException">There is no position, a size is not finite, or a position has the portfolio's name.</exception>
    public Portfolio(string name, Sizing sizing, IReadOnlyDictionary<string, double> positions)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(positions);
        Name = name;
        Sizing = sizing;
        Positions = positions.Where(position => position.Value != 0).ToDictionary(StringComparer.Ordinal);
        if (Fault() is { } fault)
        {
            throw new ArgumentException(fault);
        }
    }

    /// <summary>The key of its series.</summary>
    public string Name { get; }

    /// <summary>What the sizes are.</summary>
    public Sizing Sizing { get; }

    /// <summary>The size of each key's position.</summary>
    public IReadOnlyDictionary<string, double> Positions { get; }

    private string? Fault() =>
        this switch
        {
            { Name: "" } => "A portfolio's name is not empty.",
            { Positions.Count: 0 } => "A portfolio needs a position that is not zero.",
            _ when !Positions.Values.All(double.IsFinite) => "A position's size is a finite number.",
            _ when Positions.ContainsKey(Name) => $"A portfolio and one of its positions are both named '{Name}'.",
            _ => null,
        };
}
