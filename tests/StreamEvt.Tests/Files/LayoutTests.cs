using System.Globalization;
using System.Text;
using StreamEvt.Files;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>Small files, with lines parted by a bar, and the readings that they must give.</summary>
public class LayoutTests
{
    private const string TwoDays = "2024-01-31 00:00=1.5 2024-02-01 00:00=2";

    [Fact]
    public void Long_keys_that_hold_another_separator_are_not_taken_for_a_header()
    {
        var text = string.Join(
            '\n',
            [
                "key,value",
                .. Enumerable.Range(0, 200).Select(i => $"north roof inlet;,{i}.5"),
                .. Enumerable.Repeat("north roof inlet;,0", 6),
            ]
        );
        using var file = ReadingFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), "sample");
        Assert.Equal(206, file.ReadAll().Count(reading => reading.Key == "north roof inlet;"));
    }

    [Fact]
    public void A_very_long_preamble_is_not_passed_over_in_silence()
    {
        var notes = Enumerable.Range(0, 150).Select(i => $"note number {i}");
        var text = string.Join('\n', [.. notes, "time,x", .. Enumerable.Repeat("2024-01-31,1.5", 99)]);
        var warnings = new List<string>();
        using var file = ReadingFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), "sample", warn: warnings.Add);
        Assert.Contains("the first 151 lines", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Station report||time,value|2024-01-31,1.5||2024-02-01,2,", TwoDays)]
    [InlineData("Station,Roof|Latitude,52.5|date,level|2024-01-31,1.5|2024-02-01,2", TwoDays)]
    [InlineData("Title;;|Datum;Wert;|;ppb;|31.01.2024;1,5;|01.02.2024;2;|;;", TwoDays)]
    [InlineData("# a note, with a comma in the middle of it|2024-01-31,1.5|# more|2024-02-01,2", TwoDays)]
    [InlineData("# year month day ch4|2024 1 31 1.5|2024  2  1   2", TwoDays)]
    [InlineData("2024,1,31,2024.082,1.5|2024,2,1,2024.085,2", TwoDays)]
    [InlineData("time,value|2024-01-31,1.5|time,value|2024-02-01,2", TwoDays)]
    [InlineData("Date,Open,Close|\"Feb 1, 2024\",9,$2.00|\"Jan 31, 2024\",9,$1.50", TwoDays)]
    [InlineData("date\tx|31-Jan-24\t1.5%|1-Feb-24\t2e0", TwoDays)]
    [InlineData("date,x|1/31/24,1.5|2/1/24,2", TwoDays)]
    [InlineData(",date,x|0,2024-01-31,1.5|1,2024-02-01,2", TwoDays)]
    [InlineData("date,x|45322,1.5|45323,2", TwoDays)]
    [InlineData("YYYYMMDD,HH,x|20240130,24,1.5|20240131,24,2", TwoDays)]
    [InlineData("year,doy,x|2024,31,1.5|2024,32,2", TwoDays)]
    [InlineData("1706659200000000000,1.5|1706745600000000000,2", TwoDays)]
    [InlineData("time value|2024-01-31 00:00 1.5|2024-02-01 00:00 2", TwoDays)]
    [InlineData("time,x|2024-01-31T01:00+01:00,1.5|\"Wed, 31 Jan 2024 7:00:00 PM EST\",2", TwoDays)]
    [InlineData("# Time zone: UTC+2|time,x|2024-01-31 02:00,1.5|2024-02-01 02:00,2", TwoDays)]
    [InlineData("{\"t\":\"2024-01-31\",\"gas\":{\"ch4\":1.5}}|{\"gas\":{\"ch4\":\"2\"},\"t\":\"2024-02-01\"}", TwoDays)]
    [InlineData("[|{\"t\":\"2024-01-31\",|\"note\":\"a \\\"],\",\"x\":1.5},{\"t\":\"2024-02-01\",\"x\":2}|]|", TwoDays)]
    [InlineData("[[1706659200,1.5],[1706745600,2]]", TwoDays)]
    [InlineData("[1.5, 2,|3]", "=1.5 =2 =3")]
    [InlineData("{\"value\":1}|{\"value\":NaN}|{\"value\":-Infinity}", "=1 =NaN =NaN")]
    [InlineData("\0\0\0\0\0\0time,x|2024-01-31,1.5|\0\02024-02-01,2", TwoDays)]
    [InlineData("time,x|2023.5,1|2024.0,2", "2023-07-02 12:00=1 2024-01-01 00:00=2")]
    [InlineData(
        "Timezone: Europe/Paris|time,x|2024-10-27 02:00,1|2024-10-27 02:30,2|2024-10-27 02:00,3",
        "2024-10-27 00:00=1 2024-10-27 00:30=2 2024-10-27 01:00=3"
    )]
    [InlineData("value|1.234,5|(2,5)|1 000,25|−3", "=1234.5 =-2.5 =1000.25 =-3")]
    [InlineData("value|NA|1||n/a|2", "=NaN =1 =NaN =NaN =2")]
    [InlineData("# missing value: -1|value|-1|2", "=NaN =2")]
    [InlineData("value|1|-999.99|2|99|3|99.0|99", "=1 =NaN =2 =NaN =3 =NaN =NaN")]
    [InlineData("value|1|2|999|3", "=1 =2 =999 =3")]
    [InlineData("value|10|800|999|999|999", "=10 =800 =999 =999 =999")]
    [InlineData("value|-2000|-999|500", "=-2000 =-999 =500")]
    [InlineData(
        "time,x|noon,1|2024-01-31,1.5|2024-01-31,high|2024-02-01,2|2024-02-02,3|2024-02-03,1,5|2024-02-04,4",
        "! 2024-01-31 00:00=1.5 ! 2024-02-01 00:00=2 2024-02-02 00:00=3 ! 2024-02-04 00:00=4"
    )]
    public void Files_are_read_by_general_rules(string text, string expected)
    {
        using var file = ReadingFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(text.Replace('|', '\n'))), "sample");
        var readings = file.ReadAll()
            .Select(reading =>
                reading.IsRejected
                    ? "!"
                    : string.Create(CultureInfo.InvariantCulture, $"{reading.Time:yyyy-MM-dd HH:mm}={reading.Value}")
            );
        Assert.Equal(expected, string.Join(' ', readings));
    }

    [Theory]
    [InlineData("date,x|01/02/2024,1|01/03/2024,2", "--date-order dmy or mdy")]
    [InlineData("date;x|2024-01-01;1,234|2024-01-02;2,345", "--decimal")]
    [InlineData("time,low,high|2024-01-01,1,2|2024-01-02,3,4", "--value, by name or number: 2 'low', 3 'high'")]
    [InlineData("time,x|week one,1|week two,2", "--time none")]
    [InlineData("time,x|2024-01-01,1|2024-01-02,a|2024-01-03,b", "most rows are bad (2 of 3), the first on line 3")]
    [InlineData("# Time zone: Atlantis/Deep|time,x|2024-01-01,1", "--time-zone")]
    [InlineData("time,x", "no rows")]
    [InlineData("", "empty")]
    public async Task A_doubt_is_refused_with_its_cause(string text, string words) =>
        (await PipeAsync(text.Replace('|', '\n'), "inspect", "-")).Failed(1, "standard input", words);

    [Fact]
    public async Task Wide_and_long_files_give_one_series_a_key()
    {
        async Task<IEnumerable<string?>> KeysAsync(string text, params string[] flags) =>
            (await PipeAsync(text, ["replay", "-", "--format", "jsonl", .. flags]))
                .Succeeded()
                .Records("summary")
                .Select(summary => summary.Text("key"));
        Assert.Equal(["JPY", "USD"], await KeysAsync("Date,USD,JPY,\n2024-01-01,1,2,\n", "--value", "all"));
        Assert.Equal(
            ["A", "B"],
            await KeysAsync("date,symbol,close\n2024-01-01,A,1\n2024-01-01,B,2\n2024-01-02,A,3\n")
        );
    }

    [Fact]
    public async Task Flags_filter_rows_overrule_guesses_and_stop_at_a_bad_row()
    {
        const string Text = "time,ch4,Flag\n2024-01-01,1,O\n2024-01-02,-999,O\n2024-01-03,3,K\n2024-01-04,x,O\n";
        async Task<double> ValidAsync(params string[] flags) =>
            (await PipeAsync(Text, ["inspect", "-", "--format", "json", .. flags])).Records()[0].Number("valid");
        Assert.Equal(2, await ValidAsync());
        Assert.Equal(3, await ValidAsync("--missing", "none"));
        Assert.Equal(1, await ValidAsync("--keep", "flag=O"));
        var run = await PipeAsync(Text, "inspect", "-");
        Assert.Contains("--keep \"Flag=O\"", run.Output, StringComparison.Ordinal);
        run.Failed(0, "-999 in ch4 is taken as a marker", "line 5: 'x' in ch4 is not a number");
        (await PipeAsync(Text, "replay", "-", "--strict")).Failed(1, "line 5");
    }

    [Fact]
    public async Task A_marker_and_a_date_order_that_show_only_late_in_a_file_are_found()
    {
        using var workspace = new Workspace();
        static string Row(int minute)
        {
            var value = minute > 5000 && minute % 1000 == 0 ? 9999 : minute % 50;
            return string.Create(CultureInfo.InvariantCulture, $"{Start.AddMinutes(minute):dd/MM/yyyy HH:mm},{value}");
        }

        var path = workspace.Write("late.csv", ["time,x", .. Enumerable.Range(0, 20_000).Select(Row)]);
        var found = (await RunAsync("inspect", path, "--format", "json")).Succeeded().Records()[0];
        Assert.Equal(14, found.Number("missing"));
        Assert.Equal(49, found.Number("max"));
        Assert.Equal("2024-01-14T21:19:00Z", found.Text("last"));
    }
}
