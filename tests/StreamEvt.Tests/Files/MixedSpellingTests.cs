using System.Globalization;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>Files that write their dates or their keys in more than one way.</summary>
public sealed class MixedSpellingTests : IDisposable
{
    private readonly Workspace workspace = new();
    private readonly List<string> warnings = [];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(60, 100, 1)]
    [InlineData(31, 200, 1)]
    [InlineData(2000, 2040, 1)]
    [InlineData(60, 100, 7)]
    public void A_change_of_date_order_stops_before_any_reading(int change, int rows, int step)
    {
        var path = Dates(rows, row => row >= change, step);
        var error = Assert.Throws<InputException>(() => ReadingFile.Open(path));
        Assert.Contains("the order of day and month changes", error.Message);
        Assert.Contains("--date-order", error.Message);
    }

    [Fact]
    public void A_stream_stops_where_the_change_shows()
    {
        using var file = ReadingFile.Open(File.OpenRead(Dates(2040, row => row >= 2000)), "pipe");
        Assert.Contains("month first", Assert.Throws<InputException>(() => file.ReadAll().Count()).Message);
    }

    [Fact]
    public void Stray_dates_are_bad_rows() =>
        Assert.Equal(3, Read(Dates(100, row => row is 20 or 50 or 80)).Count(reading => reading.IsRejected));

    [Fact]
    public void A_given_order_is_obeyed() =>
        Assert.Equal(100, Read(Dates(100, row => row is >= 50 and < 55), new() { DateOrder = DateOrder.Dmy }).Length);

    [Theory]
    [InlineData("North", "north", "case")]
    [InlineData("Main St", "Main St.", "a full stop")]
    [InlineData("Z\u00FCrich", "Zu\u0308rich", "how Unicode")]
    [InlineData("\u00C9vry", "E\u0301vry", "how Unicode")]
    public void Keys_that_are_nearly_the_same_get_one_warning(string one, string other, string difference)
    {
        Assert.Equal(4, Read(Sites(one, other, "b", "B")).DistinctBy(reading => reading.Key).Count());
        Assert.Contains($"differ only in {difference}", Assert.Single(warnings));
    }

    [Fact]
    public void Other_keys_get_none()
    {
        Read(Sites("Z\u00FCrich", "Zurich", "a.1", "a1"));
        Assert.Empty(warnings);
    }

    private string Sites(params string[] keys) =>
        workspace.Write(
            "sites.csv",
            [
                "day,site,x",
                .. Enumerable.Range(1, 9).SelectMany(day => keys.Select(key => $"2024-01-0{day},{key},{day}.5")),
            ]
        );

    private string Dates(int rows, Func<int, bool> isMonthFirst, int step = 1)
    {
        string Date(int row) =>
            Streams
                .Start.AddDays(row * step)
                .ToString(isMonthFirst(row) ? "MM/dd/yyyy" : "dd/MM/yyyy", CultureInfo.InvariantCulture);
        return workspace.Write(
            "dates.csv",
            ["date,x", .. Enumerable.Range(0, rows).Select(row => $"{Date(row)},{row % 7}.5")]
        );
    }

    private Reading[] Read(string path, ReadOptions? options = null)
    {
        using var file = ReadingFile.Open(path, options, warnings.Add);
        return [.. file.ReadAll()];
    }
}
