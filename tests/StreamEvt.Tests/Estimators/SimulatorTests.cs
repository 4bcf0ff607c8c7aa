namespace StreamEvt.Tests;

public class SimulatorTests
{
    [Theory]
    [InlineData(SimulationKind.Normal, 2.326348)]
    [InlineData(SimulationKind.Uniform, 0.99)]
    [InlineData(SimulationKind.Exponential, 4.605170)]
    [InlineData(SimulationKind.Lognormal, 10.240474)]
    [InlineData(SimulationKind.Logistic, 5.293305)]
    [InlineData(SimulationKind.Student, 4.540703)]
    [InlineData(SimulationKind.Pareto, 10)]
    [InlineData(SimulationKind.Frechet, 9.974927)]
    [InlineData(SimulationKind.Burr, 9.949874)]
    [InlineData(SimulationKind.ReverseBurr, -0.317023)]
    [InlineData(SimulationKind.LogGamma, 27.637568)]
    [InlineData(SimulationKind.Gpd, 18)]
    [InlineData(SimulationKind.Gumbel, 4.600149)]
    [InlineData(SimulationKind.Gev, 17.949853)]
    public void One_value_in_a_hundred_passes_the_laws_quantile(SimulationKind kind, double quantile) =>
        Near(2000, Draw(kind, 200_000).Count(value => value > quantile), 3.5 * Math.Sqrt(2000));

    [Fact]
    public void The_moving_pareto_passes_its_true_level_as_often()
    {
        var values = Draw(SimulationKind.MovingPareto, 100_000);
        var passes = values.Index().Count(draw => draw.Item > MovingPareto.Level((draw.Index + 1) / 1e5, 0.01));
        Near(1000, passes, 3.5 * Math.Sqrt(1000));
    }

    [Fact]
    public void Returns_have_their_long_run_volatility()
    {
        var variance = Draw(SimulationKind.Returns, 400_000).Average(change => change * change);
        NearInProportion(0.01, Math.Sqrt(variance), 0.1);
    }
}
