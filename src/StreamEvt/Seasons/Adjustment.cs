using System.Runtime.CompilerServices;

namespace StreamEvt.Seasons;

/// <summary>What the season and the covariates do to a steady value: it becomes shift + factor × value.</summary>
internal readonly record struct Adjustment(double Shift, double Factor)
{
    public static Adjustment None => new(0, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double steady) => Shift + Factor * steady;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Remove(double value) => (value - Shift) / Factor;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Adjustment Times(double scale) => new(Shift * scale, Factor * scale);
}
