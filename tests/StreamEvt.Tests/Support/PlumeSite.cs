using System.Text.Json;

namespace StreamEvt.Tests;

/// <summary>Three sensors that read each minute and warm with the air. Now and then a plume passes each in turn.</summary>
internal static class PlumeSite
{
    public const int Plumes = 4;

    /// <summary>A minute at which the third plume has reached only the first sensor.</summary>
    public const int MidPlume = FirstPlume + 2 * PlumeEvery + 2;

    private const int Minutes = 3000;
    private const int FirstPlume = 1200;
    private const int PlumeEvery = 450;
    private const int PlumeLength = 6;
    private const int MinutesBetweenSensors = 4;

    public static readonly string[] Sensors = ["north", "east", "south"];
    public static readonly string[] Flags = ["--site", "pad", "--covariate", "temp", "--emit", "alerts,episodes"];
    public static readonly Row[] Rows = Simulate();

    public static IEnumerable<string> Wide =>
        Rows.Select(row => $"{row.Stamp},{string.Join(',', row.Values)},{row.Temperature}")
            .Prepend($"time,{string.Join(',', Sensors)},temp");

    public static IEnumerable<string> SortedByKey =>
        Sensors
            .SelectMany((name, i) => Rows.Select(row => $"{row.Stamp},{name},{row.Values[i]},{row.Temperature}"))
            .Prepend("time,station,ch4,temp");

    public static IEnumerable<string> Messages =>
        Rows.Select(row =>
            JsonSerializer.Serialize(
                new
                {
                    time = row.Stamp,
                    north = row.Values[0],
                    east = row.Values[1],
                    south = row.Values[2],
                    temp = row.Temperature,
                }
            )
        );

    /// <summary>The alerts and episodes of a replay of the wide file, which every other way must give too.</summary>
    public static async Task<string[]> ExpectedAsync(Workspace workspace)
    {
        var events = await ReplayAsync(workspace.Write("whole.csv", Wide), "--value", "all");
        var episodes = events.Select(line => JsonElement.Parse(line)).Where(one => one.Text("type") == "episode");
        Assert.Equal(Plumes, episodes.Count(episode => episode.At("members").GetArrayLength() == Sensors.Length));
        return events;
    }

    public static async Task<string[]> ReplayAsync(params string[] arguments) =>
        Events(await Workspace.RunAsync(["replay", .. arguments, .. Flags, "--format", "jsonl"]));

    public static string[] Events(Outcome run) =>
        [.. run.Succeeded().Lines.Where(line => JsonElement.Parse(line).Text("type") != "summary")];

    private static Row[] Simulate()
    {
        var weather = Normal(Minutes, seed: 10);
        var noise = Sensors.Select((_, sensor) => Normal(Minutes, seed: 11 + sensor)).ToArray();
        Row At(int minute)
        {
            var temperature = Math.Round(15 + 3 * weather[minute], 1);
            double Value(double[] own, int sensor) =>
                Math.Round(2000 + temperature + own[minute] + Plume(minute - MinutesBetweenSensors * sensor), 2);

            return new(Start.AddMinutes(minute), [.. noise.Select(Value)], temperature);
        }

        return [.. Enumerable.Range(0, Minutes).Select(At)];
    }

    private static double Plume(int minute) =>
        minute >= FirstPlume && (minute - FirstPlume) % PlumeEvery < PlumeLength ? minute / 10 : 0;

    public sealed record Row(DateTimeOffset Time, double[] Values, double Temperature)
    {
        public string Stamp => $"{Time:s}Z";
    }
}
