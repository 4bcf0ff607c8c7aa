namespace StreamEvt.Json;

/// <summary>
/// The names of the fields of a JSON reading, in any letter case. A nested one is named by its path, as in
/// <c>gas.ch4</c>.
/// </summary>
/// <param name="Key">The series. Without it, the message's own key serves.</param>
/// <param name="Time">
/// ISO 8601, or a count since 1970. Without it the message's own time serves, and null means none.
/// </param>
/// <param name="Value">A number, or a number in quotes. Null means that it is missing.</param>
/// <param name="Censored">True or 1 where the value is a lower bound.</param>
public sealed record ReadingFields(
    string Key = "key",
    string Time = "time",
    string Value = "value",
    string Censored = "censored"
)
{
    /// <summary>
    /// Fields that hold values, in place of <see cref="Value"/>. Where there are several, each is a series of its own:
    /// <c>KEY/FIELD</c>, or <c>FIELD</c> in a message with no key. One that a message lacks is missing.
    /// </summary>
    public IReadOnlyList<string> Values { get; init; } = [];

    /// <summary>
    /// The fields that give each reading's <see cref="Reading.Covariates"/>, in this order: pass
    /// <see cref="MonitorOptions.Covariates"/>. One that is absent or not a number is NaN.
    /// </summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];
}
