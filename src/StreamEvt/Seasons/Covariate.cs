namespace StreamEvt;

/// <summary>A quantity that is measured with each reading, and that its levels may depend on.</summary>
/// <param name="Name">Its name, for reports. What was learnt is kept in a state for as long as the names stay.</param>
public sealed record Covariate(string Name)
{
    /// <summary>Whether it is an angle in degrees, such as the wind's direction.</summary>
    public bool IsDirection { get; init; }
}
