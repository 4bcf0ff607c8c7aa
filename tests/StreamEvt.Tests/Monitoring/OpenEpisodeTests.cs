namespace StreamEvt.Tests;

public class OpenEpisodeTests
{
    [Theory]
    [InlineData(null, "a")]
    [InlineData("pad", "pad")]
    public void An_open_episode_shows_with_its_peak_so_far_also_after_a_restore_and_asking_changes_nothing(
        string? site,
        string key
    )
    {
        var options = MonitorOptions.Sensor with { Limit = 10, Site = site };
        var monitors = new MonitorSet(options);
        var records = new List<MonitorRecord>();
        monitors.Observe(new double[] { 1, 12, 15, 13 }.Hourly("a"), records.Add);
        var saved = monitors.Save();
        var restored = new MonitorSet(options);
        restored.Restore(saved);

        var open = Assert.Single(restored.GetOpenEpisodes());
        Assert.Equal((key, records.Alerts(AlertEvent.Open)[0].Id), (open.Key, open.Id));
        Assert.Equal(Start.AddHours(1), open.Start);
        Assert.Equal(15, open.Peak);
        Assert.Equal(saved, restored.Save());
        restored.Complete(records.Add);
        Assert.Empty(restored.GetOpenEpisodes());
    }
}
