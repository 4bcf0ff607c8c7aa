namespace StreamEvt.Tests;

public class AllocationTests
{
    [Theory]
    [InlineData(Preset.Sensor)]
    [InlineData(Preset.Returns)]
    [InlineData(Preset.Raw)]
    public void A_warm_monitor_allocates_nothing_but_the_records_that_it_gives(Preset preset)
    {
        var (monitor, readings) = (
            new SeriesMonitor(MonitorOptions.For(preset) with { Emit = Emit.None }),
            Draw(SimulationKind.Student, 600_000).Hourly()
        );
        Action<MonitorRecord> ignore = _ => { };
        foreach (var reading in readings.AsSpan(0, 300_000))
        {
            monitor.Observe(reading, ignore);
        }

        var before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var reading in readings.AsSpan(300_000))
        {
            monitor.Observe(reading, ignore);
        }

        // The shared pool may renew a scratch buffer after a collection.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000);
    }
}
