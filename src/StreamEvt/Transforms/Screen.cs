using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace StreamEvt.Transforms;

/// <summary>Tells the readings that can be used from those that cannot, and says why.</summary>
internal readonly struct Screen(MonitorOptions options)
{
    // Squares of larger values overflow.
    private const double LargestValue = 1e150;

    private readonly ValueRange? range = options.Range;
    private readonly double least = Math.Max(
        options.Range?.Low ?? double.MinValue,
        Math.BitIncrement(options.Preset == Preset.Prices ? 0 : -LargestValue)
    );
    private readonly double most = Math.Min(options.Range?.High ?? double.MaxValue, Math.BitDecrement(LargestValue));
    private readonly double saturation = options.Saturation ?? double.PositiveInfinity;

    public bool NeedsTimes { get; } = options.NeedsTimes;

    /// <summary>The values that pass, and are not censored by their size.</summary>
    public (double Least, double Most) UncensoredRange => (least, Math.Min(most, Math.BitDecrement(saturation)));

    public static bool IsMissing(in Reading reading) => !reading.IsRejected && !double.IsFinite(reading.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Passes(in Reading reading) => IsInRange(reading) && !LacksTime(reading);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsInRange(in Reading reading) => reading.Value >= least && reading.Value <= most && !reading.IsRejected;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsCensored(in Reading reading) => reading.IsCensored || reading.Value >= saturation;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool LacksTime(in Reading reading) => NeedsTimes && reading.Ticks == Clock.None;

    /// <summary>Why a reading with a value does not pass.</summary>
    public string Fault(in Reading reading)
    {
        if (LacksTime(reading))
        {
            return "it has no time, and a setting is a duration";
        }

        if (range is { } bounds && (reading.Value < bounds.Low || reading.Value > bounds.High))
        {
            return Invariant($"{reading.Value} is outside the range {bounds.Low} to {bounds.High}");
        }

        if (Math.Abs(reading.Value) >= LargestValue)
        {
            return Invariant($"{reading.Value} is too large to compute with");
        }

        return Invariant($"the price {reading.Value} is not positive, so it has no logarithm");
    }
}
