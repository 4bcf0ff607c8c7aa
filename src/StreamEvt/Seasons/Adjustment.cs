using System.Runtime.CompilerServices;

namespace StreamEvt.Seasons;

/// <summary>What the season and the covariates do to a steady value: it becomes shift + factor × value.</summary>
internal readonly record struct Adjustment(double Shift, double Factor)
{
    private const double LeastShareLeft = 0.05;

    public static Adjustment None => new(0, 1);

    /// <summary>
    /// The spread is stretched around the centre. What the terms leave of it is scaled back up, so that the tail model's
    /// sample still serves when a cycle has been found.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Adjustment Of(in Moments moments, double effect, double stretch)
    {
        var left = moments.IsReady ? double.ClampNative(1 - moments.Explained, LeastShareLeft, 1) : 1;
        return new(effect + moments.Centre * (1 - stretch * left), stretch * left);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double steady) => Shift + Factor * steady;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Remove(double value) => (value - Shift) / Factor;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Adjustment Times(double scale) => new(Shift * scale, Factor * scale);
}
