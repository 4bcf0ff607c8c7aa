using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class EffectWordTests
{
    [Fact]
    public async Task Covariates_are_not_listed_as_cycles()
    {
        var winds = Streams.Normal(3000, seed: 2);
        var temperatures = Streams.Normal(3000, seed: 3);
        string Row(double noise, int hour)
        {
            var value = noise + 5 * Math.Sin(hour * Math.Tau / 24) + 2 * winds[hour] + 2 * temperatures[hour];
            return FormattableString.Invariant(
                $"{Streams.Start.AddHours(hour):s},{value},{winds[hour]},{temperatures[hour]}"
            );
        }

        var text = string.Join('\n', ["time,o3,wind,temp", .. Streams.Normal(3000).Select(Row)]);
        var run = await PipeAsync(text, "replay", "-", "--value", "o3", "--covariate", "wind", "--covariate", "temp");
        Assert.Contains("Levels follow a cycle of 1d, and depend on wind and temp.", run.Succeeded().Output);
    }
}
