using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamEvt.Episodes;

namespace StreamEvt.Seasons;

/// <summary>The features of one series' reading in hand, eight for each cycle and covariate, and the clocks of their batches.</summary>
internal sealed class Terms(TermPlan plan, int tails) : ISyncable
{
    private const int LeastReadingsOfABatch = 12;

    private readonly Vector256<float>[] features = new Vector256<float>[plan.Paces.Length];
    private readonly CovariateScale[] scales = [.. plan.Covariates.Select(one => new CovariateScale(one.IsDirection))];

    private UsualCycles usual = new();

    // Up to this sampling interval the features are those of the usual cycles.
    private readonly double longestUsualInterval = plan.IsUsual ? UsualCycles.LongestInterval : double.NaN;

    // Where each term's batch began.
    private readonly Place[] batches = new Place[plan.Paces.Length];

    // No batch ends before either of these.
    private long nextTicks;
    private long nextIndex;

    public TermPlan Plan => plan;

    public Vector256<float>[] Features => features;

    /// <summary>Changes whenever the features may have.</summary>
    public long Version { get; private set; }

    public Gradients Gradients { get; } = new(plan.Paces.Length, tails);

    /// <summary>One bit for each term whose batch ended just before the reading in hand.</summary>
    public int Ended { get; private set; }

    public CovariateScale ScaleOf(int covariate) => scales[covariate];

    /// <summary>Moves on to a reading, and says whether any batch has ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Advance(long ticks, long index, double interval, IReadOnlyList<double>? covariates)
    {
        if (!(interval <= longestUsualInterval) || ticks == Clock.None)
        {
            AdvanceAny(new(ticks, index), interval, covariates);
        }
        else if (usual.MoveTo(ticks))
        {
            ref var lanes = ref UsualLanes.Of(features)[0];
            Gradients.Settle(lanes);
            lanes = usual.Features();
            Version++;
        }

        var isDue = ticks >= nextTicks || index >= nextIndex;
        Ended = isDue ? EndBatches(new(ticks, index)) : 0;
        return isDue;
    }

    /// <summary>How many steps from a place keep to the usual cycles, and end no batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long RoomForARun(Place from, long step, double interval) =>
        step <= longestUsualInterval && interval <= longestUsualInterval ? (nextTicks - from.Ticks - 1) / step : 0;

    /// <summary>The batch twin of <see cref="Advance"/> and of learning, for one tail's run within that room.</summary>
    public void LearnRun(long ticks, long step, ReadOnlySpan<RunSeason> run)
    {
        Gradients.AddRun(run, ticks, step, ref usual, ref UsualLanes.Of(features)[0]);
        Version++;
        Ended = 0;
    }

    /// <summary>Writes the features of any place. A cycle that the readings cannot show has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(Span<Vector256<float>> into, Place place, double interval, IReadOnlyList<double>? covariates)
    {
        var cycles = plan.Cycles;
        for (var i = 0; i < cycles.Length; i++)
        {
            var cycle = cycles[i];
            var position = cycle.IsTimed ? place.Ticks : place.Index;
            into[i] = position > 0 && cycle.ShowsAt(interval) ? cycle.At(position) : default;
        }

        if (plan.HasProduct)
        {
            into[cycles.Length] = Harmonics.Product(into[plan.Day], into[plan.Year]);
        }

        for (var i = 0; i < scales.Length; i++)
        {
            into[plan.FirstCovariate + i] = i < covariates?.Count ? scales[i].Features(covariates[i]) : default;
        }
    }

    public void Sync(StateCodec codec)
    {
        // Scores may wait in a snapshot only where their features can be made again.
        usual.Sync(codec);
        if (usual.IsInUse)
        {
            UsualLanes.Of(features)[0] = usual.Features();
        }
        else
        {
            Gradients.Settle(features);
        }

        foreach (ref var scale in scales.AsSpan())
        {
            scale.Sync(codec);
        }

        foreach (ref var batch in batches.AsSpan())
        {
            batch.Sync(codec);
        }

        codec.Sync(ref nextTicks);
        codec.Sync(ref nextIndex);
    }

    [MethodImpl(HotPath.Options)]
    private void AdvanceAny(Place now, double interval, IReadOnlyList<double>? covariates)
    {
        Gradients.Settle(features);
        usual.Leave();
        Fill(features, now, interval, covariates);
        Version++;
        for (var i = 0; i < scales.Length && i < covariates?.Count; i++)
        {
            scales[i].Learn(covariates[i]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int EndBatches(Place now)
    {
        Gradients.Settle(features);
        var ended = 0;
        nextTicks = long.MaxValue;
        nextIndex = long.MaxValue;
        for (var term = 0; term < batches.Length; term++)
        {
            var isTimed = plan.IsTimed(term);
            var length = plan.Paces[term].BatchLength;
            var began = batches[term];
            var isLongEnough = isTimed ? now.Ticks - began.Ticks >= length : now.Index - began.Index >= length;
            var isFirst = began.Index == 0 || began.Ticks > now.Ticks;
            if (isFirst || (isLongEnough && now.Index - began.Index >= LeastReadingsOfABatch))
            {
                ended |= isFirst ? 0 : 1 << term;
                batches[term] = now;
            }

            if (isTimed)
            {
                nextTicks = Math.Min(nextTicks, batches[term].Ticks + length);
            }
            else
            {
                nextIndex = Math.Min(nextIndex, batches[term].Index + length);
            }
        }

        return ended;
    }
}
