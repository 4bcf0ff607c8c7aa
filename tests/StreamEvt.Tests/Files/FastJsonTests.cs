using System.Globalization;
using System.Text;
using StreamEvt.Files;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Tests;

/// <summary>The fast ways of reading and writing JSON Lines, held to the plain ones.</summary>
public class FastJsonTests
{
    private const string Letters = "\"\\{}[],:.-+eE019 \t\u0001\u00A0nulNaé";

    [Theory]
    [InlineData("""{"time":"2024-01-01T00:00:00Z","value":-10.25e+3}""")]
    [InlineData(""" { "gas": {"ch4": 0.5, "é": null}, "ok": true, "OK": false, "site": "a b", "none": {} } """)]
    [InlineData("""{"a":[1,2],"b":"\n","c":NaN,"d":""}""")]
    public void A_line_among_others_of_its_shape_is_cut_as_it_is_alone(string usual)
    {
        var random = new Random(1);
        string Changed()
        {
            var place = random.Next(usual.Length);
            var inserted = new string(random.GetItems(Letters.AsSpan(), random.Next(3)));
            return usual.Remove(place, random.Next(2)).Insert(place, inserted);
        }

        string[] lines = [usual, .. Enumerable.Range(0, 3000).Select(i => i % 3 == 0 ? usual : Changed())];
        var alone = lines.Distinct().ToDictionary(line => line, line => Cut(usual, [line])[0]);
        Assert.Equal(lines.Select(line => alone[line]), Cut(usual, lines));
    }

    [Fact]
    public void A_reading_is_written_as_any_record_is()
    {
        var random = new Random(2);
        double Number() =>
            random.Next(4) switch
            {
                0 => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)),
                1 => Math.Round(2000 * random.NextDouble(), random.Next(6)),
                2 => random.GetItems([0, -0.0, 0.001, 1e15, 1e-5, double.NaN, double.PositiveInfinity], 1)[0],
                _ => Math.Exp(80 * random.NextDouble() - 40),
            };
        double? Maybe() => random.Next(3) == 0 ? null : Number();
        DateTimeOffset Time() => Start.AddTicks(random.NextInt64(100_000) * (long)Math.Pow(10, random.Next(10)));
        Level Level() =>
            new(random.Next(2) == 0 ? Tail.Upper : Tail.Lower, Number(), Number())
            {
                IsExtrapolated = random.Next(2) == 0,
            };

        using var output = new MemoryStream();
        var writer = new JsonLinesWriter(output);
        for (var i = 0; i < 20_000; i++)
        {
            var record = new ReadingRecord
            {
                Key = $"mast{(char)random.Next(200)}",
                Time = i % 9 == 0 ? null : Time().ToOffset(TimeSpan.FromHours(i % 3)),
                Index = random.NextInt64(),
                Value = Number(),
                Minimum = Maybe(),
                Status = random.GetItems(Enum.GetValues<TailStatus>(), 1)[0],
                Probability = Maybe(),
                Levels = [.. Enumerable.Range(0, i % 4).Select(_ => Level())],
            };
            output.SetLength(0);
            writer.Write(record);
            writer.Flush();
            Assert.Equal(
                Encoding.UTF8.GetString(RecordJson.ToUtf8(record)) + "\n",
                Encoding.UTF8.GetString(output.ToArray())
            );
        }
    }

    [Fact]
    public void A_number_has_the_digits_that_the_framework_gives_it()
    {
        var random = new Random(3);
        var text = new byte[24];
        for (var i = 0; i < 100_000; i++)
        {
            var any = Math.Exp(50 * random.NextDouble() - 12);
            var round = random.Next(10_000) * Math.Pow(10, random.Next(-8, 14));
            var binary = Math.ScaleB(random.NextInt64(1L << random.Next(54)), -random.Next(60));
            foreach (
                var number in new[] { any, -any, round, Math.BitIncrement(round), Math.BitDecrement(round), binary }
            )
            {
                var written = Encoding.ASCII.GetString(text, 0, ShortestNumber.Write(number, text));
                Assert.Equal(number.ToString(CultureInfo.InvariantCulture), written);
            }
        }
    }

    /// <summary>The fault and the cells of each line, after a first one that gives the columns.</summary>
    private static List<string> Cut(string first, string[] lines)
    {
        var text = new MemoryStream(Encoding.UTF8.GetBytes($"{first}\n{string.Join('\n', lines)}\n"));
        using var rows = new JsonRows(new(text, Encoding.UTF8, "file"), "file");
        var cut = new List<string>();
        while (rows.Fill())
        {
            while (rows.Next())
            {
                cut.Add($"{rows.Fault}: {string.Join('|', rows.ToArray())}");
                rows.IsLearning = false;
            }
        }

        return cut[1..];
    }
}
