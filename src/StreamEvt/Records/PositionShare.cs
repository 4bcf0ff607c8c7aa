namespace StreamEvt;

/// <summary>One position's part of a portfolio's loss or expected shortfall. The parts add up to the whole.</summary>
/// <param name="Key">The position's series.</param>
/// <param name="Amount">Its part, in the unit of the portfolio's values. That of a hedge is negative.</param>
/// <param name="Share">The amount over the whole.</param>
public readonly record struct PositionShare(string Key, double Amount, double Share);
