using StreamEvt.Judges;
using StreamEvt.TailModels;

namespace StreamEvt.Calibration;

/// <summary>
/// The levels that were made after each of the last readings. A loss over a horizon is judged by the oldest, which
/// stood when the horizon began.
/// </summary>
internal sealed class IssuedLevels : ISyncable
{
    private const int FrameFields = 3;

    private readonly int horizon;
    private readonly int rungs;
    private readonly double[] issues;
    private int oldest;

    public IssuedLevels(int horizon, int rungs)
    {
        this.horizon = horizon;
        this.rungs = rungs;
        issues = new double[horizon * Width];
        Array.Fill(issues, double.PositiveInfinity);
    }

    /// <summary>Whether the volatility was known when the horizon began.</summary>
    public bool HasFrame => double.IsFinite(Due[1]);

    public Frame Frame => (HasFrame ? new Frame(Due[0], Due[1], Due[2]) : new(0, 1, 0)) with { Issue = this };

    private int Width => FrameFields + 2 * rungs;

    private Span<double> Due => issues.AsSpan(oldest * Width, Width);

    /// <summary>In conditioned units; infinite if there was none.</summary>
    public double Level(int rung) => Due[FrameFields + rung];

    /// <inheritdoc cref="Level"/>
    public double Shortfall(int rung) => Due[FrameFields + rungs + rung];

    /// <summary>Puts the newest levels in the place of those that have served. There are none without a fitted model.</summary>
    public void Issue(Frame frame, ReadOnlySpan<Rung> levels, TailModel? fitted)
    {
        var issue = Due;
        issue[0] = frame.Baseline;
        issue[1] = frame.Scale;
        issue[2] = frame.Margin;
        for (var i = 0; i < rungs; i++)
        {
            issue[FrameFields + i] = fitted is null ? double.PositiveInfinity : levels[i].Level;
            issue[FrameFields + rungs + i] = fitted?.Shortfall(levels[i].Level) ?? double.PositiveInfinity;
        }

        oldest = (oldest + 1) % horizon;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(issues.AsSpan());
        codec.Sync(ref oldest);
    }
}
