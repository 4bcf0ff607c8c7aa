using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>Which columns date a value, and what their cells and the text above them mean.</summary>
public sealed class TimeColumnTests : IDisposable
{
    private const string TwoTables = "2024-01-01,1,2025-03-01,5|2024-01-02,2,2025-03-02,6";
    private const string Noon = "time,x|2024-01-01 12:00,1";

    private readonly Workspace workspace = new();
    private readonly List<string> warnings = [];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData($"Date,a,Date,x|{TwoTables}", "", "2025-03-02 00:00", "")]
    [InlineData($"Date,x,Date,b|{TwoTables}", "", "2024-01-02 00:00", "")]
    [InlineData($"Date,a,Date.1,x|{TwoTables}", "", "2025-03-02 00:00", "")]
    [InlineData($"Date,a,Date,x|{TwoTables}", "1", "2024-01-02 00:00", "")]
    [InlineData($"date_a,a,date_x,x|{TwoTables}", "", "2024-01-02 00:00", "--time date_x")]
    [InlineData("a,Date,x,Date|1,2024-01-01,5,2025-03-01", "", "2025-03-01 00:00", "")]
    [InlineData("date,time,a,date,time,x|2024-01-01,06:00,1,2025-03-01,07:30,5", "", "2025-03-01 07:30", "")]
    [InlineData("year,quarter,x|1990,3,1|1990,4,2", "year,quarter", "1990-10-01 00:00", "")]
    [InlineData("year,quarter,x|1990,3,1|1990,4,2", "", "1990-10-01 00:00", "")]
    [InlineData("y,part,x|1990,Q1,1|1990,Q2,2", "y,part", "1990-04-01 00:00", "")]
    [InlineData("year,half,x|1990,1,1|1990,2,2", "", "1990-07-01 00:00", "")]
    [InlineData("year,p,x|1990,3,1|1990,4,2|1991,1,3|1991,2,4", "year,p", "1991-02-01 00:00", "counts quarters")]
    [InlineData("period,x|1990Q2,1|1990Q3,2", "", "1990-07-01 00:00", "")]
    [InlineData("period,x|Q3 1990,1|Q4 1990,2", "", "1990-10-01 00:00", "")]
    [InlineData("period,x|1990M10,1|1990M11,2", "", "1990-11-01 00:00", "")]
    [InlineData("period,x|2020-W53,1|2021-W01,2", "", "2021-01-04 00:00", "")]
    [InlineData("d,t,m,x|2024-01-01,11:00,AM,1|2024-01-01,01:30,PM,2", "d,t,m", "2024-01-01 13:30", "")]
    [InlineData("d,t,m,x|2024-01-01,11:00,PM,1|2024-01-02,12:10,AM,2", "", "2024-01-02 00:10", "")]
    [InlineData("time,m,x|2024-01-01 11:00,am,1|2024-01-01 12:10,pm,2", "", "2024-01-01 12:10", "")]
    [InlineData($"# Times are in India Standard Time (UTC+5:30).|{Noon}", "", "2024-01-01 06:30", "")]
    [InlineData($"# all timestamps are given in EST|{Noon}", "", "2024-01-01 17:00", "")]
    [InlineData($"# Times are UTC+1 in winter and UTC+2 in summer|{Noon}", "", "2024-01-01 12:00", "--time-zone")]
    [InlineData($"# Local time is UTC+9|{Noon}", "", "2024-01-01 12:00", "--time-zone")]
    [InlineData("# Local time is UTC+9|time,x|2024-01-01T12:00Z,1", "", "2024-01-01 12:00", "")]
    public void A_value_gets_its_own_time(string text, string time, string last, string warning)
    {
        using var file = Open(
            text,
            new() { Values = ["x"], Time = time.Split(',', StringSplitOptions.RemoveEmptyEntries) }
        );
        Assert.Equal(last, FormattableString.Invariant($"{file.ReadAll().Last().Time:yyyy-MM-dd HH:mm}"));
        Assert.Contains(warning, string.Join('\n', warnings), StringComparison.Ordinal);
        Assert.Equal(warning.Length == 0, warnings.Count == 0);
    }

    [Fact]
    public void Tables_side_by_side_are_read_together_only_if_their_times_are_the_same()
    {
        ReadOptions both = new() { Values = ["a", "b"] };
        var error = Assert.Throws<InputException>(() => Open($"Date,a,Date,b|{TwoTables}", both));
        Assert.Contains("--time", error.Message, StringComparison.Ordinal);
        using var file = Open("Date,a,Date,b|2024-01-01,1,2024-01-01,5", both);
        Assert.Equal([1, 5], file.ReadAll().Select(reading => reading.Value));
    }

    private ReadingFile Open(string text, ReadOptions options) =>
        ReadingFile.Open(workspace.Write("table.csv", text.Split('|')), options, warnings.Add);
}
