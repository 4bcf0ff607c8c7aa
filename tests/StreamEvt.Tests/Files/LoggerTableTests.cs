using StreamEvt.Files;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>What loggers, stations and people write around and between their rows.</summary>
public sealed class LoggerTableTests : IDisposable
{
    private const string January = "2024-01-01,1|2024-01-02,2|2024-01-03,3";
    private const string February = "2024-02-01,4|2024-02-02,5|2024-02-03,6";

    private readonly Workspace workspace = new();
    private readonly List<string> warnings = [];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("n;x|1;1.067|2;2.310", true)]
    [InlineData("day\tx|30.01.2024\t1.067|31.01.2024\t2.310", true)]
    [InlineData("n;x|1;1.067|2;0.310", false)]
    [InlineData("n;x|1;1.067|2;2|3;2.310", false)]
    [InlineData("n;x;y|1;1.067;2.5|2;2.310;3.5", false)]
    [InlineData("day\tx|2024-01-30\t1.067|2024-01-31\t2.310", false)]
    [InlineData("day,x|30.01.2024,1.067|31.01.2024,2.310", false)]
    public void A_point_that_may_part_thousands_is_announced_where_the_file_suggests_so(string text, bool warns)
    {
        Assert.Equal(1.067, Read(text.Split('|'), "x")[0].Value);
        AssertWarned(warns ? "--decimal comma" : "");
    }

    [Theory]
    [InlineData($"# Alpha|day,x|{January}|# Beta|day,x|{February}", "new title, '# Beta'")]
    [InlineData($"# Station: A|day,x|{January}|# Station: B|{February}", "new title, '# Station: B'")]
    [InlineData($"# Station: A|day,x|{January}|# Station: A|day,x|{February}", "")]
    [InlineData($"# Station: A|day,x|{January}|# filter changed|{February}", "")]
    [InlineData($"day,x|{January}|# logger restarted|day,x|{February}", "")]
    [InlineData($"day,x|{January}|logger restarted|day,x|{February}", "the table goes on")]
    [InlineData($"Mast 4|day,x|{January}|*** rebooted ***|Mast 4|day,x|{February}", "the table goes on")]
    public void A_table_goes_on_under_a_remark_and_a_new_title_is_named(string text, string warning)
    {
        Assert.Equal([1, 2, 3, 4, 5, 6], Read(text.Split('|')).Select(reading => reading.Value));
        AssertWarned(warning);
    }

    [Theory]
    [InlineData("01/03 02/03 03/03 04/03 03/05 03/06 03/07", true)]
    [InlineData("03/01 03/02 03/03 03/04 05/03 06/03 07/03 20/03", true)]
    [InlineData("01/03 02/03 03/03 04/03 07/06 08/06 09/06", false)]
    [InlineData("01/01 01/02 01/03 01/04 01/05", false)]
    public void A_change_of_date_order_is_seen_with_no_day_above_12(string dates, bool warns)
    {
        Read(
            ["day,x", .. dates.Split(' ').Select(date => $"{date}/2024,1")],
            new ReadOptions { DateOrder = DateOrder.Dmy }
        );
        AssertWarned(warns ? "the order of day and month may change" : "");
    }

    [Fact]
    public void A_monthly_record_that_goes_on_by_days_is_no_such_change()
    {
        var times = Enumerable
            .Range(0, 30)
            .Select(Start.AddMonths)
            .Concat(Enumerable.Range(1000, 40).Select(day => Start.AddDays(day)));
        Read(["day,x", .. times.Select(time => $"{time.Day}/{time.Month}/{time.Year},1")]);
        AssertWarned("");
    }

    [Theory]
    [InlineData("71234,2023,1000", false, "1000")]
    [InlineData("Mast 4 in 2023|doy,hhmm,x", false, "x")]
    [InlineData("", true, "5")]
    public void A_day_of_the_year_with_hhmm_is_a_time(string header, bool hasYear, string value)
    {
        DateTimeOffset[] times = [.. Enumerable.Range(-60, 200).Select(step => Start.AddMinutes(30 * step))];
        var rows = times.Select(time =>
            $"{(hasYear ? $"101,{time.Year}," : "")}{time.DayOfYear},{100 * time.Hour + time.Minute},7.5"
        );
        Assert.Equal(times, Read([.. header.Split('|'), .. rows], value).Select(reading => reading.Time ?? default));
        AssertWarned("");
    }

    [Theory]
    [InlineData("1704067200000", true)]
    [InlineData("1704067200", true)]
    [InlineData("21.5", false)]
    public void A_field_t_is_the_time_if_it_counts_from_1970(string cell, bool isTime) =>
        Assert.Equal(isTime ? Start : null, Read([$$"""{"t":{{cell}},"v":2}"""], "v")[0].Time);

    [Theory]
    [InlineData(",North,,South,")]
    [InlineData(",North,,South")]
    public void A_name_takes_the_words_of_all_rows_that_it_needs(string places)
    {
        var readings = Read([places, ",Temp,RH,Temp,RH", "Time,C,%,C,%", "2024-01-01,1,2,3,4"], "all");
        Assert.Equal(
            ["North_Temp_C", "North_RH_%", "South_Temp_C", "South_RH_%"],
            readings.Select(reading => reading.Key)
        );
    }

    [Theory]
    [InlineData("site,time,x|a,2024-01-01,1|b,2024-01-01,2|a,2024-01-02,3|Total,,6")]
    [InlineData("site,time,x|a,2024-01-01,1|b,2024-01-01,2|a,2024-01-02,3|Printed on,2024-02-01,")]
    [InlineData("time,site,x|2024-01-01,a,1|2024-01-01,b,2|2024-01-02,a,3|3 rows")]
    [InlineData("site,x|a,1|b,2|a,3|Total,6")]
    [InlineData("site,x|a,1|b,2|a,3|Source: our mast,|Note: unchecked,")]
    public void A_footer_makes_no_series(string text)
    {
        Assert.Equal(["a", "b"], Read(text.Split('|')).Select(reading => reading.Key).Distinct());
        Assert.NotEmpty(warnings);
    }

    [Fact]
    public void A_series_may_be_named_total() =>
        Assert.Equal(
            ["a", "total", "a", "total"],
            Read(["site,x", "a,1", "total,2", "a,3", "total,4"]).Select(reading => reading.Key)
        );

    [Fact]
    public void Aligned_text_may_have_a_short_row_of_units_footnotes_and_remarks()
    {
        var path = workspace.Write(
            "station.txt",
            """
            Hilltop
            Estimates are marked with a * after the value.
               yyyy  mm   tmax    rain
                          degC      mm
               2023   9   15.1    47.4
               2023  10   11.9*   49.3
               2023  11    8.0    47.6
               2023  12    5.2    54.0
               2024   1    4.9   148.0#  Provisional
            """
        );
        using var file = ReadingFile.Open(path, new() { Values = ["tmax,rain"] }, warnings.Add);
        var readings = file.ReadAll().ToList();
        Assert.Equal(["degC", "mm"], file.Layout.Units);
        Assert.Equal([15.1, 47.4, 11.9, 49.3, 8, 47.6, 5.2, 54, 4.9, 148], readings.Select(reading => reading.Value));
        Assert.Equal(Start, readings[^1].Time);
        Assert.All(warnings, warning => Assert.Contains("footnote", warning, StringComparison.Ordinal));
    }

    [Fact]
    public void A_name_with_a_comma_is_one_column() =>
        Assert.Equal([3], Read(["a,b,\"a,b\"", "1,2,3"], "a,b").Select(reading => reading.Value));

    [Fact]
    public async Task Watch_shows_the_unit()
    {
        var run = await PipeAsync(
            $"flow (m3/s)\n{string.Join('\n', Normal(600))}\n50\n",
            ["watch", "--format", "text"]
        );
        Assert.Contains("50 m3/s", run.Succeeded().Output, StringComparison.Ordinal);
    }

    private void AssertWarned(string words)
    {
        Assert.Contains(words, string.Join('\n', warnings), StringComparison.Ordinal);
        Assert.Equal(words.Length == 0 ? 0 : 1, warnings.Count);
    }

    private List<Reading> Read(string[] lines, string value) => Read(lines, new ReadOptions { Values = [value] });

    private List<Reading> Read(string[] lines, ReadOptions? options = null)
    {
        using var file = ReadingFile.Open(workspace.Write("table.csv", lines), options, warnings.Add);
        return [.. file.ReadAll()];
    }
}
