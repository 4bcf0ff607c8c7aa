namespace StreamEvt;

/// <summary>A user's own stage gave a number that no level can be made from.</summary>
internal sealed class StageException(string stage, string member, double value)
    : InvalidOperationException(FormattableString.Invariant($"the stage '{stage}' gave {value} as its {member}"));
