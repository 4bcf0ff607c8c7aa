namespace StreamEvt.Diagnostics;

/// <summary>Where a scored reading lies in its series.</summary>
/// <param name="Time">Null where readings have no times.</param>
/// <param name="Index">Its number, from 1.</param>
public readonly record struct ScoredPlace(DateTimeOffset? Time, long Index);

/// <summary>250 scored readings in a row.</summary>
/// <param name="First">The first of them.</param>
/// <param name="Last">The last of them.</param>
/// <param name="Seen">How many exceeded the level.</param>
/// <param name="Zone">The zone of that count.</param>
public readonly record struct BaselWindow(ScoredPlace First, ScoredPlace Last, int Seen, TrafficLight Zone);

/// <summary>The Basel traffic light, as it stood after each reading for the 250 up to there.</summary>
/// <param name="Latest">The window that ends with the last reading.</param>
/// <param name="Worst">The first window with the most exceedances.</param>
/// <param name="Shares">For each zone, the share of the windows that lay in it.</param>
/// <param name="ExpectedShares">The same for a level that is right.</param>
public sealed record RollingZones(
    BaselWindow Latest,
    BaselWindow Worst,
    IReadOnlyDictionary<TrafficLight, double> Shares,
    IReadOnlyDictionary<TrafficLight, double> ExpectedShares
)
{
    /// <summary>How many readings a window holds: a year of trading days.</summary>
    public const int Length = 250;
}
