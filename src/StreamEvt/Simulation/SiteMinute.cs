namespace StreamEvt.Simulation;

/// <summary>One minute at a simulated site.</summary>
/// <param name="Values">Each sensor's methane in ppm. They stand evenly round a ring, clockwise from the north.</param>
/// <param name="WindSpeed">In metres a second.</param>
/// <param name="WindDirection">Where the wind comes from, in degrees clockwise from the north.</param>
public sealed record SiteMinute(IReadOnlyList<double> Values, double WindSpeed, double WindDirection);
