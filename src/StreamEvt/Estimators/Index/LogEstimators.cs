using StreamEvt.Windows;

namespace StreamEvt.Estimators;

internal sealed class HillEstimator() : LogEstimator("hill")
{
    public override bool NeedsHeavyTail => true;

    protected override double Shape(TailSample sample, int k) => sample.Sums.Hill(k);

    protected override double? Variance(double shape) => shape * shape;
}

internal sealed class ReducedBiasHillEstimator() : LogEstimator("hill-reduced-bias")
{
    public override bool NeedsHeavyTail => true;

    protected override double Shape(TailSample sample, int k)
    {
        var (rho, beta) = sample.SecondOrder;
        var relativeBias = beta * Math.Pow((double)sample.PositiveCount / k, rho) / (1 - rho);
        return sample.Sums.Hill(k) * (1 - Math.Clamp(relativeBias, -0.5, 0.5));
    }

    /// <summary>
    /// β is the slope of a regression of the log spacings, and its error, which the asymptotic theory drops, is added.
    /// </summary>
    protected override double Inflation(TailSample sample, int k)
    {
        var rho = sample.SecondOrder.Rho;
        var share = (double)k / SecondOrder.ValuesUsed(sample);
        var lever = Math.Pow(Math.Min(1, share), -rho);
        return 1 + share * lever * (2 - lever) * (1 - 2 * rho) / (rho * rho);
    }

    protected override double? Variance(double shape) => shape * shape;
}

internal sealed class MomentEstimator() : LogEstimator("moment")
{
    protected override double Shape(TailSample sample, int k) =>
        sample.Sums.Hill(k) + 1 - 0.5 / (1 - Precise.Square(sample.Sums.Hill(k)) / sample.Sums.SecondMoment(k));

    protected override double? Variance(double shape) =>
        shape >= 0
            ? 1 + shape * shape
            : Precise.Square(1 - shape)
                * (1 - 2 * shape)
                * (1 - shape + 6 * shape * shape)
                / ((1 - 3 * shape) * (1 - 4 * shape));
}

internal sealed class UhEstimator() : LogEstimator("uh")
{
    protected override double Shape(TailSample sample, int k) => sample.Sums.Uh(k);

    protected internal override int LargestK(TailSample sample, int values) =>
        Math.Min(values - 1, sample.Descending.Length - 2);

    protected override double? Variance(double shape) =>
        shape >= 0 ? 1 + shape * shape : (1 - shape) * (1 + shape + 2 * shape * shape) / (1 - 2 * shape);

    /// <summary>The scale from an index estimate, by de Haan and Rootzén (1993), where its root is real.</summary>
    protected override double RelativeScale(LogSums logs, int k, double shape)
    {
        var negative = Math.Min(0, shape);
        var square =
            (3 * Precise.Square(logs.Hill(k)) - logs.SecondMoment(k))
            / (3 / Precise.Square(1 - negative) - 2 / ((1 - negative) * (1 - 2 * negative)));
        return square > 0 ? Math.Sqrt(square) : base.RelativeScale(logs, k, shape);
    }

    protected override long ValuesUsed(int k) => k + 2L;
}
