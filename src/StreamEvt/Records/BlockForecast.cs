namespace StreamEvt;

/// <summary>How extreme a block that is still to end may get, such as tomorrow.</summary>
/// <param name="Start">When the block begins; null without times.</param>
/// <param name="Levels">Its levels, for each tail with the largest risk first.</param>
public sealed record BlockForecast(DateTimeOffset? Start, IReadOnlyList<Level> Levels);
