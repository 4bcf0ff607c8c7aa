namespace StreamEvt.TailModels;

/// <summary>Tells a glitch, which is learnt as censored, from a real change, which is learnt as it is.</summary>
internal struct Glitches : ISyncable
{
    /// <summary>A glitch is this many times as far out as the largest plausible value...</summary>
    public const double Ratio = 4;

    /// <summary>...and this unlikely in a whole window.</summary>
    public const double Chance = 1e-3;

    private const int MostInARow = 3;
    private const int CloseTogether = 100;

    private long last;
    private long run;

    /// <summary>Before the first fit no model can name a glitch, so a wide gap among the largest values does.</summary>
    /// <param name="values">At least four, in any order.</param>
    /// <param name="start">Where the tail starts.</param>
    /// <returns>The value above which all are glitches.</returns>
    public static double EarlyLimit(ReadOnlySpan<double> values, double start)
    {
        Span<double> largest = stackalloc double[MostInARow + 1];
        largest[0] = Scan.LargestBelow(values, double.PositiveInfinity);
        for (var rank = 0; rank < MostInARow; rank++)
        {
            largest[rank + 1] = Order.After(values, rank, largest[rank]);
        }

        for (var rank = MostInARow; rank > 0; rank--)
        {
            var below = largest[rank];
            var isWideGap = largest[rank - 1] - start > 2 * Ratio * (below - start);
            if (below > start && isWideGap)
            {
                return below;
            }
        }

        return double.PositiveInfinity;
    }

    /// <summary>
    /// Counts a wild value at a position, and says whether it is a glitch. More than a few close together are real,
    /// like the first showers after a dry spell.
    /// </summary>
    public bool Admit(long position)
    {
        run = position - last <= CloseTogether ? run + 1 : 1;
        last = position;
        return run <= MostInARow;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref last);
        codec.Sync(ref run);
    }
}
