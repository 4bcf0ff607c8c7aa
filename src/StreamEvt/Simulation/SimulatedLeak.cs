namespace StreamEvt.Simulation;

/// <summary>A true leak of a simulated feed. Places count values from 0.</summary>
/// <param name="First">The place of the first value during which gas escaped.</param>
/// <param name="Last">The place of the last.</param>
/// <param name="Size">
/// What it adds, in the unit of the values: at its height, or at a site straight downwind in a wind of 3 m/s.
/// </param>
public readonly record struct SimulatedLeak(long First, long Last, double Size);
