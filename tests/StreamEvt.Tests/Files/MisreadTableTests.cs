using System.Text;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>Tables that could be read the wrong way without a word.</summary>
public sealed class MisreadTableTests
{
    private const string First = "day,x|2024-01-01,1|2024-01-02,2|2024-01-03,3";
    private const string Second = "day,x|2024-01-04,4";

    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("day;x|2024-01-01;1.204|2024-01-02;870", "--decimal")]
    [InlineData($"Site North|{First}||Site South|{Second}", "'Site South'")]
    [InlineData($"{First}||Totals|{Second}", "--key none")]
    public void A_doubt_stops_the_reading(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_point_among_whole_hundreds_is_doubted_far_down_too()
    {
        var text = $"n;x|{string.Concat(Enumerable.Repeat("1;870|", 2000))}1;1.204";
        Assert.Contains("--decimal", Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);
        Assert.Equal(1204, Read(text, new() { Values = ["x"], DecimalMark = DecimalMark.Comma })[^1]);
    }

    [Theory]
    [InlineData("day;x|2024-01-01;412.125|2024-01-02;413", 413, "")]
    [InlineData("day,x|2024-01-01,870|2024-01-02,1.204", 1.204, "")]
    [InlineData($"Site North|{First}||Site North|{Second}", 4, "")]
    [InlineData($"Site 1|{First}||Site 2|{Second}", 4, "into the same series")]
    [InlineData("\"time\",\"x\"|\"1\",\"2024-01-01\",5|\"2\",\"2024-01-02\",6", 6, "")]
    [InlineData("day,x,unit|2024-01-01,1900,ppb|2024-01-02,1.9,ppm", 1.9, "from 'ppb' to 'ppm'")]
    [InlineData("day,key,x,unit|2024-01-01,a,1900,ppb|2024-01-01,b,1.9,ppm", 1.9, "")]
    public void What_is_read_on_is_announced_if_it_may_mislead(string text, double last, string warning)
    {
        Assert.Equal(last, Read(text)[^1]);
        Assert.Contains(warning, string.Join('\n', warnings), StringComparison.Ordinal);
        Assert.Equal(warning.Length == 0, warnings.Count == 0);
    }

    [Fact]
    public void Tables_under_different_titles_are_joined_on_request() =>
        Assert.Equal([1, 2, 3, 4], Read($"{First}||Totals|{Second}", new() { Key = "none" }));

    [Theory]
    [InlineData(5)]
    [InlineData(2000)]
    public void A_blank_cell_does_not_take_the_next_value(int rows)
    {
        var whole = string.Concat(Enumerable.Repeat("11   20.5   50.5   70.5|", rows));
        var values = Read($"n    x      y      z|{whole}11          51.5   71.5  E|11   21.5   50.5   70.5");
        Assert.Equal([20.5, double.NaN, 21.5], values[^3..]);
        Assert.Contains("column 2 is blank", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_header_of_another_width_is_not_dropped_in_silence()
    {
        Read("day,x|2024-01-01,1,5|2024-01-02,2,5|2024-01-03,3,5", new() { Values = ["2"] });
        Assert.Contains("2 names and the rows have 3 cells", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ragged-counts.nc", "up up up down down")]
    [InlineData("ragged-index.nc", "up down up down up")]
    public void The_stations_of_a_ragged_array_are_series(string name, string keys)
    {
        using var file = ReadingFile.Open(
            Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Fixtures", "formats", name)
        );
        Assert.Equal(keys, string.Join(' ', file.ReadAll().Select(reading => reading.Key)));
    }

    private double[] Read(string text, ReadOptions? options = null)
    {
        var stream = new MemoryStream(Encoding.UTF8.GetBytes(text.Replace('|', '\n') + '\n'));
        using var file = ReadingFile.Open(stream, "table", options ?? new() { Values = ["x"] }, warnings.Add);
        return [.. file.ReadAll().Select(reading => reading.Value)];
    }
}
