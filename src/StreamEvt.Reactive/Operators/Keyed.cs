namespace StreamEvt.Reactive;

/// <summary>A result of one series.</summary>
/// <param name="Key">The series.</param>
/// <param name="Value">The result.</param>
public readonly record struct Keyed<T>(string Key, T Value);
