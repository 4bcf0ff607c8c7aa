using System.Runtime.CompilerServices;
using StreamEvt.Runs;

namespace StreamEvt.Judges;

/// <summary>The judges that hold a rise against the record, as far as they were asked for, and the budget that all judges share.</summary>
internal sealed class RiseJudges(SeriesContext series, SurpriseJudge surprise) : ISyncable
{
    // How many times rarer than the risk an exceedance must be to need no other sign, or no other than being sudden.
    private const double Clear = 300;
    private const double FairlyClear = 20;

    // The share of a rise that a sudden one gains in one jump.
    private const double SuddenShare = 0.75;

    // In usual rises. A jump back to the baseline, as after a dropout, is no event.
    private const double LeastRiseOfAJump = 0.5;

    // In the size judge's levels. Ordinary peaks on a higher plateau would pass that level time and again.
    private const double HighestPlateau = 0.7;

    private const double Fading = 0.975;

    private readonly SizeJudge? size = series.Options.Judges.HasFlag(Judge.Size) ? new(series) : null;
    private readonly JumpJudge? jumps = series.Options.Judges.HasFlag(Judge.Size) ? new(series) : null;
    private readonly SustainedJudge? sustained = series.Options.Judges.HasFlag(Judge.Sustained) ? new(series) : null;
    private AlertBudget budget = new();

    // Sums of the sizes of rises and of jumps, which fade with each stretch.
    private double riseSizes;
    private double jumpSizes;

    /// <summary>Whether there is any such judge.</summary>
    public bool IsAsked { get; } = (series.Options.Judges & (Judge.Size | Judge.Sustained)) != 0;

    public bool TakesRuns => jumps is not { IsSteady: false };

    /// <summary>Takes a value and its rise, and says whether a judge may find it worth an alert.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(double value, double rise, double spikeClip)
    {
        var isPassed = sustained is not null && sustained.Add(rise, spikeClip);
        if (size is null || jumps is null)
        {
            return isPassed;
        }

        size.Learn(rise);
        riseSizes += double.MinNative(Math.Abs(rise), spikeClip);
        jumps.Add(value);
        jumpSizes += double.MinNative(Math.Abs(jumps.Jump), spikeClip);
        return isPassed | size.IsPassedBy(rise) | jumps.IsPassed;
    }

    /// <summary>The batch twin of <see cref="Add"/>, if it <see cref="TakesRuns"/>. It stops where that would say yes.</summary>
    [MethodImpl(HotPath.Options)]
    public int AddRun(ReadOnlySpan<double> values, ReadOnlySpan<double> rises, double spikeClip)
    {
        var run = new RiseRun
        {
            SizeLevel = size?.Level ?? double.PositiveInfinity,
            RiseSizes = riseSizes,
            JumpSizes = jumpSizes,
        };
        jumps?.StartRun(ref run);
        sustained?.StartRun(ref run);
        var count = run.Take(values, rises, spikeClip);
        sustained?.EndRun(run);
        if (size is not null && jumps is not null)
        {
            size.Learn(run.HighestRise);
            jumps.EndRun(run);
            riseSizes = run.RiseSizes;
            jumpSizes = run.JumpSizes;
        }

        return count;
    }

    /// <inheritdoc cref="JumpJudge.Skip"/>
    public void Skip() => jumps?.Skip();

    public Verdict? VerdictOn(double value, double baseline)
    {
        // A rounded value is judged by the least that it may stand for.
        baseline += surprise.Resolution * 0.5;
        var rise = value - baseline;
        var byRise = Verdict.Graver(size?.Judge(rise, baseline), sustained?.Judge(rise, baseline));
        var jumpCounts = surprise.IsFitted && rise > LeastRiseOfAJump * size?.UsualRise;
        var byJump = jumpCounts ? jumps?.Judge(value, surprise.Resolution, surprise.NormalLevel) : null;
        return Verdict.Graver(byRise, byJump);
    }

    /// <summary>
    /// Whether an exceedance is too slight to spend the budget on. A smooth series creeps over its level whenever the
    /// baseline lags, and a calm one passes it with a blip. It can be told only where the size judge keeps watch.
    /// </summary>
    public bool IsSlight(double value, double baseline)
    {
        var risk = series.RiskOf(0);
        if (size is not { Level: < double.PositiveInfinity } || jumps is null || !PeakJudge.CanRank(risk))
        {
            return false;
        }

        // Independent values neither creep nor have calm spells. Their jumps are larger than their rises.
        if (jumpSizes > riseSizes)
        {
            return false;
        }

        var rise = value - baseline;
        var timesRarer = risk / surprise.Probability(value, surprise.Now);
        var isSudden = jumps.IsAfterGap || jumps.Jump > SuddenShare * Math.Max(rise, value - surprise.Baseline);
        var matters = timesRarer > Clear || (isSudden && (timesRarer > FairlyClear || size.IsLarge(rise)));
        return !matters;
    }

    /// <summary>
    /// Takes the rise of a plateau that has been told as a shift, and says whether the baseline must move to it. It
    /// stays under a low one, such as a week of bad weather, so that the next large rise is still seen.
    /// </summary>
    public bool MeetPlateau(double rise)
    {
        var isLow = size is { Level: < double.PositiveInfinity } && rise <= HighestPlateau * size.Level;
        if (isLow)
        {
            sustained?.Rest();
        }

        return !isLow;
    }

    public void EndStretch(long readings, bool heldEpisode)
    {
        if (!IsAsked)
        {
            return;
        }

        riseSizes *= Fading;
        jumpSizes *= Fading;
        var risk = series.RiskOf(0);
        budget.Book(readings * risk, heldEpisode);
        var stretch = new Stretch(readings, heldEpisode, risk, budget.Share);
        size?.EndStretch(stretch);
        jumps?.EndStretch(stretch);
        sustained?.EndStretch(stretch);
    }

    public void Sync(StateCodec codec)
    {
        budget.Sync(codec);
        codec.Sync(ref riseSizes);
        codec.Sync(ref jumpSizes);
        codec.SyncNamed("size", size is null ? null : size.Sync);
        codec.SyncNamed("jumps", jumps is null ? null : jumps.Sync);
        codec.SyncNamed("sustained", sustained is null ? null : sustained.Sync);
    }
}
