namespace StreamEvt.Tests;

public class SimulatedLeakTests
{
    [Fact]
    public void A_methane_leak_adds_its_size_by_its_last_hour()
    {
        const int Hours = 400_000;
        var simulator = new Simulator(SimulationKind.Methane);
        var values = simulator.Values(Hours).ToArray();
        var leaks = simulator.Leaks(Hours).Where(leak => leak.Last >= 24).ToList();
        Near(200, leaks.Count, 3.5 * Math.Sqrt(200));

        // The same hour of the day before differs by the weather, with a deviation of about 17 ppb.
        var errors = leaks.Select(leak => values[leak.Last] - values[leak.Last - 24] - leak.Size);
        Near(0, errors.Average(), 3.5 * 17 / Math.Sqrt(leaks.Count));
    }

    [Fact]
    public void A_sites_plumes_come_only_in_its_leaks_and_downwind()
    {
        const int Count = 10_000;
        var simulator = new Simulator(SimulationKind.Site);
        var leaks = simulator.Leaks(Count).ToList();
        var plumes = (
            from minute in simulator.Site(Count, sensors: 8).Index()
            from sensor in minute.Item.Values.Index()
            where sensor.Item > 2.3
            select (Minute: minute.Index, Aside: 45 * sensor.Index - minute.Item.WindDirection - 180)
        ).ToList();

        Assert.All(plumes, plume =>
            Assert.Contains(leaks, leak => leak.First <= plume.Minute && plume.Minute <= leak.Last)
        );
        Assert.All(plumes, plume => Assert.InRange(Math.IEEERemainder(plume.Aside, 360), -90, 90));
        Assert.True(plumes.Count > leaks.Sum(leak => leak.Last - leak.First + 1), "A plume passes several sensors.");
    }
}
