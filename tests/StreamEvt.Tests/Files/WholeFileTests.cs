using System.Globalization;
using System.Text;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>Guesses that the first rows allow, and that the rest of the file confirms or refutes.</summary>
public sealed class WholeFileTests : IDisposable
{
    private const string TwoDays = "2024-01-31 00:00=1.5 2024-02-01 00:00=2";
    private const string ThreeRows = "2024-01-01,1,9|2024-01-02,2,9|2024-01-03,3,9";
    private const string ThreeDays = "2024-01-01 00:00=1 2024-01-02 00:00=2 2024-01-03 00:00=3";

    private readonly Workspace workspace = new();
    private readonly List<string> warnings = [];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData($"day,x,y|{ThreeRows}|day,y,x|2024-01-04,9,4", $"{ThreeDays} 2024-01-04 00:00=4", "")]
    [InlineData($"day,x,y|{ThreeRows}|day,z,y|2024-01-04,7,9", ThreeDays, "no column 'x'")]
    [InlineData($"day,x,y|{ThreeRows}||Yearly|day,x,y|2024,6,9|2025,7,9", ThreeDays, "a table of another kind")]
    [InlineData($"day,x,y|{ThreeRows}||Adjusted|day,x,y|{ThreeRows}", ThreeDays, "over the same times")]
    [InlineData($"day,x,y|{ThreeRows}||-----BEGIN-----|7abc9|q8Z|w0Z|e1Z", ThreeDays, "text after the table")]
    [InlineData("day,x|2024-01-31,1.5|restarted|2024-02-01,2", "2024-01-31 00:00=1.5 ! 2024-02-01 00:00=2", "line 3")]
    [InlineData("day,note,x|2024-01-31,\"two|lines\",1.5|2024-02-01,,2", TwoDays, "")]
    [InlineData(
        "day,x|2024-01-31,1.5|2024-01-31,\"7|2024-02-01,2|2024-02-02,8\"|2024-02-03,3",
        "2024-01-31 00:00=1.5 ! 2024-02-01 00:00=2 ! 2024-02-03 00:00=3",
        "never closed"
    )]
    [InlineData("#,\"Time, GMT+01:00\",x|1,2024-01-31 01:00,1.5|2,2024-02-01 01:00,2", TwoDays, "")]
    [InlineData(
        "Id,Lat,Lon,Time Zone,Height|7,52.1,4.3,2,9|Year,Month,Day,Hour,x|2024,1,31,2,1.5|2024,2,1,2,2",
        TwoDays,
        ""
    )]
    [InlineData("date,CET,x|2024-01-31,01:00,1.5|2024-02-01,01:00,2", TwoDays, "")]
    [InlineData(",x|20240131,1.5|20240201,2", TwoDays, "")]
    [InlineData("time,x|20240131:0000,1.5|20240201:0000,2", TwoDays, "")]
    [InlineData("time,x|1706659200000,1.5|1706745600000000,2", TwoDays, "")]
    [InlineData("Yr,Mth,Dy,x|2024,1,31,1.5|2024,2,1,2", TwoDays, "")]
    [InlineData("year,month,doy,x|2024,1,31,1.5|2024,2,32,2", TwoDays, "")]
    [InlineData("year,yyyy,mm,dd,x|2024.08,2024,1,31,1.5|2024.09,2024,2,1,2", TwoDays, "")]
    [InlineData("date,hour,minute,x|2024-01-31,6,30,1.5", "2024-01-31 06:30=1.5", "")]
    [InlineData("local_time,utc,x|2024-01-31 05:00,2024-01-31,1.5|2024-02-01 05:00,2024-02-01,2", TwoDays, "")]
    [InlineData(
        "day,stamp,x|2024-01-31,2024-01-31 05:00,1|2024-01-31,2024-01-31 06:00,2",
        "2024-01-31 05:00=1 2024-01-31 06:00=2",
        ""
    )]
    [InlineData("period,x|2024-01-31T00:00/2024-02-01T00:00,1.5|2024-02-01T00:00/2024-02-02T00:00,2", TwoDays, "")]
    [InlineData("n,x|1,5|2,6|Total,11", "=5 =6 !", "sums up")]
    [InlineData($"day,x,y|{ThreeRows}|Datum,a,b|2024-01-04,7,9", ThreeDays, "no column")]
    [InlineData("x|1|off|off|off|2", "=1 =NaN =NaN =NaN =2", "'off' recurs")]
    [InlineData("x|1|9.9E+37|2", "=1 =NaN =2", "taken as a marker")]
    [InlineData("x|1|65535|2", "=1 =65535 =2", "kept as a true value")]
    [InlineData("x|1|65535|65535|65535|2", "=1 =NaN =NaN =NaN =2", "taken as a marker")]
    [InlineData("x|<0.5|2|>50", "=0.5 =2 =50+", "count at their limit")]
    public void A_file_is_read_as_all_of_it_shows(string text, string expected, string warning)
    {
        static string Shown(Reading reading) =>
            reading.IsRejected
                ? "!"
                : string.Create(
                    CultureInfo.InvariantCulture,
                    $"{reading.Time:yyyy-MM-dd HH:mm}={reading.Value}{(reading.IsCensored ? "+" : "")}"
                );

        using var file = Open(text.Split('|'), new() { Values = ["x"] });
        Assert.Equal(expected, string.Join(' ', file.ReadAll().Select(Shown)));
        Assert.Contains(warning, string.Join('\n', warnings), StringComparison.Ordinal);
        Assert.Equal(warning.Length == 0, warnings.Count == 0);
    }

    [Theory]
    [InlineData("what", 2_000)]
    [InlineData("site", 2_000)]
    [InlineData("what", 200_000)]
    public void A_second_series_is_found_wherever_it_begins(string column, int rows)
    {
        using var file = Open([$"time,{column},x", .. Series("a", rows), .. Series("b", rows)]);
        Assert.Equal([new("a", rows), new("b", rows)], file.ReadAll().CountBy(reading => reading.Key));
    }

    [Theory]
    [InlineData("what")]
    [InlineData("site")]
    public void A_stream_stops_at_a_second_series_and_names_the_flag(string column)
    {
        var text = string.Join('\n', [$"time,{column},x", .. Series("a", 2_000), .. Series("b", 5)]);
        using var file = ReadingFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), "pipe");
        var error = Assert.Throws<InputException>(() => file.ReadAll().Count());
        Assert.Contains(
            $"line 2002: 'b' in {column} looks like another series. Give --key",
            error.Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData("place,gas")]
    public void A_key_may_take_several_columns(string? key)
    {
        string[] keys = ["roof,co2", "roof,ch4", "yard,co2", "yard,ch4"];
        using var file = Open(
            ["time,place,gas,x", .. keys.SelectMany(cells => Series(cells, 20))],
            new() { Key = key }
        );
        Assert.Equal(
            keys.Select(cells => cells.Replace(',', '/')),
            file.ReadAll().Select(reading => reading.Key).Distinct()
        );
    }

    [Fact]
    public void Labels_of_events_are_no_key()
    {
        var random = new SeededRandom(3);
        var claims = Enumerable
            .Range(0, 3_000)
            .Select(i => $"{Start.AddDays(i / 3):s},{(char)('a' + random.Below(8))}x,{i}");
        using var file = Open(["time,county,x", .. claims]);
        Assert.Null(file.Layout.KeyColumn);
        Assert.Contains("--key", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1", "2", "'step' tells the rows apart")]
    [InlineData("Q1", "Q2", "--time if it is part of the time")]
    [InlineData("7", "7", "start over and come again")]
    public void Times_that_come_again_for_no_plain_reason_are_refused(string one, string other, string words)
    {
        string[] lines = ["time,step,value", .. Series(one, 20), .. Series(other, 20)];
        Assert.Contains(words, Assert.Throws<InputException>(() => Open(lines)).Message, StringComparison.Ordinal);
        using var file = Open(lines, new() { Key = "none" });
        Assert.Equal(40, file.ReadAll().Count());
    }

    [Theory]
    [InlineData("77 20240131 0630 1.5|77 20240131 0635 2", "4")]
    [InlineData("2024 31 1 31 6 30 1.5|2024 31 1 31 6 35 2", "7")]
    public void Times_are_found_in_columns_without_names(string text, string value)
    {
        using var file = Open(text.Split('|'), new() { Values = [value] });
        Assert.Equal(new DateTime(2024, 1, 31, 6, 35, 0), file.ReadAll().Last().Time?.UtcDateTime);
    }

    [Fact]
    public void A_header_of_numbers_is_not_read_as_data_in_silence()
    {
        using var file = Open(
            ["9425,1000,2010", .. Enumerable.Range(0, 30).Select(i => $"1,{i},{i % 7}")],
            new() { Values = ["2"] }
        );
        Assert.Contains("line 1 is unlike the rows after it", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_decimal_comma_that_comes_late_is_not_taken_for_thousands()
    {
        string[] lines = ["n;value", .. Enumerable.Range(0, 2_000).Select(i => $"{i};1"), "2000;1,250"];
        using (var doubtful = Open(lines))
        {
            var error = Assert.Throws<InputException>(() => doubtful.ReadAll().Count());
            Assert.Contains("--decimal", error.Message, StringComparison.Ordinal);
        }

        using var file = Open([.. lines, "2001;0,5"]);
        Assert.Equal([1.25, 0.5], file.ReadAll().TakeLast(2).Select(reading => reading.Value));
    }

    [Fact]
    public void An_earlier_table_is_not_passed_over_in_silence()
    {
        using var file = Open([
            "time,value",
            .. Series("1", 10).Select(row => row.Replace(",1,", ",")),
            "",
            "day,low,high,value",
            .. Series("1,2", 70),
        ]);
        Assert.Contains("line 2: an earlier table", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_name_over_several_columns_is_not_settled_by_taking_the_first()
    {
        string[] lines = ["Price,Close,Close", "Ticker,A,B", "Date,,", "2024-01-31,1,2"];
        Assert.Throws<InputException>(() => Open(lines, new() { Values = ["Close"] }));
        using var file = Open(lines, new() { Values = ["Close_B"] });
        Assert.Equal(2, file.ReadAll().Single().Value);
    }

    [Theory]
    [InlineData("time,Flow (m3/s)", "m3/s")]
    [InlineData("time,[CH4]_ppm", "ppm")]
    [InlineData("time,x|UTC,µg/m³", "µg/m³")]
    [InlineData("# value:units : nmol mol-1|time,value", "nmol mol-1")]
    [InlineData("time,CO(GT)", null)]
    public void A_unit_is_found_in_the_header(string header, string? unit)
    {
        using var file = Open([.. header.Split('|'), "2024-01-31,1.5"]);
        Assert.Equal(unit, file.Layout.Unit);
    }

    private static IEnumerable<string> Series(string cells, int rows) =>
        Enumerable.Range(0, rows).Select(minute => $"{Start.AddMinutes(minute):s},{cells},{minute % 90}");

    private ReadingFile Open(string[] lines, ReadOptions? options = null) =>
        ReadingFile.Open(workspace.Write("table.csv", lines), options, warnings.Add);
}
