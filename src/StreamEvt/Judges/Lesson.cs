namespace StreamEvt.Judges;

/// <summary>What a value may teach.</summary>
/// <param name="Cap">The conditioned value above which the tail model learns it as censored.</param>
/// <param name="TeachesModel">Whether the tail model learns it.</param>
/// <param name="Steers">Whether it counts in the steering of the levels.</param>
internal readonly record struct Lesson(double Cap, bool TeachesModel, bool Steers)
{
    public static Lesson Whole => new(double.PositiveInfinity, true, true);
}
