using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>
/// For each regression of a series and each term, the sum over the term's batch of each score times the features. Scores
/// are added up while the features stay the same, which on a fast feed is for hundreds of readings.
/// </summary>
internal sealed class Gradients(int terms, int tails)
{
    // The regressions of a tail: for the mean and the spread of its conditioned values, and for the mean of its rises.
    public const int OfMean = 0;
    public const int OfSpread = 1;
    public const int OfRises = 2;
    private const int RegressionsOfATail = 3;

    private readonly Vector256<float>[] sums = new Vector256<float>[tails * RegressionsOfATail * terms];

    /// <summary>By the regressions' numbers.</summary>
    public Scores[] Scores { get; } = new Scores[tails * RegressionsOfATail];

    /// <summary>The number of a tail's regression.</summary>
    public int NumberOf(Tail tail, int regression) =>
        (tail == Tail.Lower ? tails - 1 : 0) * RegressionsOfATail + regression;

    public ref Vector256<float> Of(int regression, int term) => ref sums[regression * terms + term];

    /// <summary>Books the scores that wait, given their features.</summary>
    [MethodImpl(HotPath.Options)]
    public void Settle(ReadOnlySpan<Vector256<float>> features)
    {
        for (var regression = 0; regression < Scores.Length; regression++)
        {
            var score = Scores[regression].TakeWaiting();
            var own = sums.AsSpan(regression * terms, terms);
            for (var term = 0; term < own.Length; term++)
            {
                own[term] = Vector256.MultiplyAddEstimate(features[term], score, own[term]);
            }
        }
    }

    /// <summary>The same for the default terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle(UsualLanes features)
    {
        var scores = Scores;
        var own = UsualLanes.Of(sums);
        for (var regression = 0; regression < scores.Length; regression++)
        {
            ref var sum = ref own[regression];
            sum = sum.Plus(features, scores[regression].TakeWaiting());
        }
    }

    /// <summary>Books the scores of one tail's run, while its cycles and their features move on by even steps.</summary>
    [MethodImpl(HotPath.Options)]
    public void AddRun(ReadOnlySpan<RunSeason> run, long ticks, long step, ref UsualCycles usual, ref UsualLanes lanes)
    {
        var (cycles, features) = (usual, lanes);
        var own = UsualLanes.Of(sums);
        var (mean, spread, rises) = (own[OfMean], own[OfSpread], own[OfRises]);
        var (ofMean, ofSpread, ofRises) = (Scores[OfMean], Scores[OfSpread], Scores[OfRises]);
        foreach (ref readonly var season in run)
        {
            ticks += step;
            if (cycles.MoveTo(ticks))
            {
                mean = mean.Plus(features, ofMean.TakeWaiting());
                spread = spread.Plus(features, ofSpread.TakeWaiting());
                rises = rises.Plus(features, ofRises.TakeWaiting());
                features = cycles.Features();
            }

            ofMean.Add(season.MeanScore);
            ofSpread.Add(season.SpreadScore);
            ofRises.Add(season.RiseScore);
        }

        (usual, lanes) = (cycles, features);
        (own[OfMean], own[OfSpread], own[OfRises]) = (mean, spread, rises);
        (Scores[OfMean], Scores[OfSpread], Scores[OfRises]) = (ofMean, ofSpread, ofRises);
    }
}
