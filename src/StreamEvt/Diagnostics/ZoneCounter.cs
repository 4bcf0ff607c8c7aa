using MathNet.Numerics;

namespace StreamEvt.Diagnostics;

/// <summary>Counts the exceedances in a rolling window, for the Basel traffic light.</summary>
internal sealed class ZoneCounter
{
    private const int Length = RollingZones.Length;

    private readonly Queue<(bool IsHit, ScoredPlace Place)> window = new();
    private readonly long[] windowsByCount = new long[Length + 1];
    private BaselWindow latest;
    private BaselWindow? worst;
    private int seen;

    public static TrafficLight ZoneOf(long seen, long scored, double risk, double overlap) =>
        ChanceOfAtMost(seen, scored, risk, overlap) switch
        {
            // With no exceedance at all the count cannot be too high, however short the sample.
            _ when seen == 0 => TrafficLight.Green,
            < 0.95 => TrafficLight.Green,
            < 0.9999 => TrafficLight.Yellow,
            _ => TrafficLight.Red,
        };

    public void Add(bool isHit, ScoredPlace place)
    {
        if (window.Count == Length)
        {
            seen -= window.Dequeue().IsHit ? 1 : 0;
        }

        window.Enqueue((isHit, place));
        seen += isHit ? 1 : 0;
        if (window.Count == Length)
        {
            windowsByCount[seen]++;
            latest = new(window.Peek().Place, place, seen, default);
            worst = worst?.Seen >= seen ? worst : latest;
        }
    }

    public RollingZones? Result(double risk, double overlap)
    {
        if (worst is not { } most)
        {
            return null;
        }

        BaselWindow Zoned(BaselWindow counted) => counted with { Zone = ZoneOf(counted.Seen, Length, risk, overlap) };
        double AtMost(int count) => count < 0 ? 0 : ChanceOfAtMost(count, Length, risk, overlap);

        var counts = Enumerable.Range(0, Length + 1).ToLookup(count => ZoneOf(count, Length, risk, overlap));
        Dictionary<TrafficLight, double> ByZone(Func<int, double> shareOf) =>
            Enum.GetValues<TrafficLight>().ToDictionary(zone => zone, zone => counts[zone].Sum(shareOf));

        double windows = windowsByCount.Sum();
        return new(
            Zoned(latest),
            Zoned(most),
            ByZone(count => windowsByCount[count] / windows),
            ByZone(count => AtMost(count) - AtMost(count - 1))
        );
    }

    /// <summary>The binomial law as an incomplete beta function, which also takes the fractional counts that overlap leaves.</summary>
    private static double ChanceOfAtMost(long seen, long scored, double risk, double overlap) =>
        seen == scored
            ? 1
            : SpecialFunctions.BetaRegularized((scored - seen) / overlap, (seen + 1) / overlap, 1 - risk);
}
