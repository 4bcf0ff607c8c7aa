using StreamEvt;
using StreamEvt.Conditioning;
using StreamEvt.State;

namespace OwnStages;

/// <summary>The median of the last values as the baseline, and the distance between two of their deciles as the scale.</summary>
public sealed class MedianConditioner : Conditioner
{
    private const int Span = 400;
    private const int LeastValues = 40;
    private const int ReviewEvery = 10;

    private readonly List<double> latest = [];
    private long learnt;

    /// <summary>For <see cref="MonitorOptions.Conditioner"/>.</summary>
    public static Stage<Conditioner> Stage { get; } = new("median", _ => new MedianConditioner());

    /// <inheritdoc/>
    public override void Learn(double value, bool repeated)
    {
        if (repeated)
        {
            return;
        }

        if (latest.Count == Span)
        {
            latest.RemoveAt(0);
        }

        latest.Add(value);
        learnt++;
        if (learnt >= LeastValues && learnt % ReviewEvery == 0)
        {
            Review();
        }
    }

    /// <inheritdoc/>
    public override void MoveBaseline(double moved)
    {
        for (var i = 0; i < latest.Count; i++)
        {
            latest[i] += moved - Baseline;
        }

        Baseline = moved;
    }

    /// <inheritdoc/>
    protected override void SyncFields(StateCodec codec)
    {
        codec.Sync(latest);
        codec.Sync(ref learnt);
    }

    private void Review()
    {
        double[] sorted = [.. latest.Order()];
        Baseline = sorted[sorted.Length / 2];
        Scale = sorted[sorted.Length * 7 / 10] - sorted[sorted.Length / 10];
        IsReady = true;
    }
}
