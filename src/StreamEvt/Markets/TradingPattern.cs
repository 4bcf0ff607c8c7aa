using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamEvt.Conditioning;

namespace StreamEvt.Markets;

/// <summary>How a bar's volatility depends on its time: a product of one learnt factor for each of its traits.</summary>
internal sealed class TradingPattern : ISyncable
{
    // Factors start as if this many bars had shown no effect. The effect of a closure is large, so it is believed sooner.
    private const float PriorBars = 100;
    private const float PriorAtClosures = 20;
    private const float BarsRemembered = 2000;
    private const float LargestFactor = 50;

    // One over the information that a score holds on a logarithmic scale.
    private const float StepPerScore = 0.75f;

    // Beside a closure the volatility takes up part of each error before the factor can.
    private const float StepAtClosures = 1.5f * StepPerScore;

    // Risk lies in the large moves, so the pattern listens to them more than the volatility does.
    private const double Freedom = 20;

    private Cells cells;
    private Timetable timetable;
    private StudentScore score = new();
    private BarTraits traits = BarTraits.Plain;

    public TradingPattern() => ((Span<Cell>)cells).Fill(new() { Factor = 1 });

    public ref readonly Timetable Timetable => ref timetable;

    /// <summary>Moves on to the bar in hand, and gives its factor.</summary>
    [MethodImpl(HotPath.Options)]
    public double Expect(long ticks, long step)
    {
        if (step <= 0)
        {
            traits = BarTraits.Plain;
            return 1;
        }

        timetable.Learn(ticks, step);
        traits = traits.Next(timetable, ticks, step);
        return FactorOf(traits);
    }

    /// <summary>Learns the loss of the bar in hand, over its factor and its volatility.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double conditioned)
    {
        var change = (traits.IsByAClosure ? StepAtClosures : StepPerScore) * (float)score.Take(conditioned, Freedom);
        var prior = traits.IsByAClosure ? PriorAtClosures : PriorBars;
        Learn(traits.Part, change, prior);
        Learn(traits.Gap, change, prior);
    }

    /// <summary>The bars that are expected after the one at <paramref name="ticks"/>, without end.</summary>
    public Outlook After(long ticks) => new(this, ticks, traits);

    /// <summary>The factor of each half hour that has had many bars, by its start in UTC as a share of the day.</summary>
    public IEnumerable<(double At, double Factor)> HalfHours()
    {
        var shift = -(double)timetable.ClockAt(0) / TimeSpan.TicksPerDay;
        for (var half = 0; half < BarTraits.HalfHours; half++)
        {
            var cell = cells[BarTraits.FirstHalfHour + half];
            if (cell.Count >= PriorBars / 2)
            {
                yield return ((1 + shift + (double)half / BarTraits.HalfHours) % 1, cell.Factor);
            }
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(MemoryMarshal.Cast<Cell, double>((Span<Cell>)cells));
        timetable.Sync(codec);
        score.Sync(codec);
        traits = traits.Synced(codec);
    }

    /// <summary>Before anything is learnt, a gap counts as the fourth root of its length: far less than time in trading does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double FactorOf(in BarTraits bar)
    {
        double learnt = cells[bar.Part].Factor * cells[bar.Gap].Factor;
        return bar.GapInBars > 1 ? learnt * Math.Sqrt(Math.Sqrt(bar.GapInBars)) : learnt;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Learn(int trait, float change, float prior)
    {
        if (trait == BarTraits.None)
        {
            return;
        }

        ref var cell = ref cells[trait];
        cell.Count = float.MinNative(cell.Count + 1, BarsRemembered);
        cell.Factor = float.ClampNative(
            cell.Factor * (1 + change / (cell.Count + prior)),
            1 / LargestFactor,
            LargestFactor
        );
    }

    /// <summary>A walk through the coming bars, by the timetable.</summary>
    public struct Outlook(TradingPattern pattern, long ticks, BarTraits traits)
    {
        /// <summary>The time of the bar that it has reached.</summary>
        public readonly long Ticks => ticks;

        /// <summary>Moves on by a bar, and gives its factor.</summary>
        public double Next()
        {
            var step = pattern.timetable.StepAfter(ticks);
            ticks = Math.Min(ticks + step, DateTime.MaxValue.Ticks);
            traits = traits.Next(pattern.timetable, ticks, step);
            return pattern.FactorOf(traits);
        }
    }

    private struct Cell
    {
        public float Factor;
        public float Count;
    }

    [InlineArray(BarTraits.Count)]
    private struct Cells
    {
        private Cell first;
    }
}
