using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>Tables whose rows do not all mean the same.</summary>
public sealed class ChangingTableTests : IDisposable
{
    private static readonly double[] Noise = [.. Normal(3000, seed: 5)];

    private readonly Workspace workspace = new();
    private readonly List<string> warnings = [];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(30, ',', "7.125", "comma")]
    [InlineData(2000, ',', "7.125", "comma")]
    [InlineData(2000, '.', "7,125", "point")]
    public void A_decimal_mark_that_changes_is_not_taken_for_thousands(int rows, char mark, string cell, string name)
    {
        string[] lines = ["n;x", .. Enumerable.Range(0, rows).Select(i => $"{i};{5 + i % 4}{mark}5"), $"0;{cell}"];
        var error = Assert.Throws<InputException>(() => Read(lines));
        Assert.Contains($"--decimal {name}", error.Message, StringComparison.Ordinal);
        Assert.Equal(7125, Read(lines, new() { DecimalMark = Enum.Parse<DecimalMark>(name, ignoreCase: true) })[^1]);
        Assert.Equal(7125, Read([.. lines, $"0;{cell}{mark}5"])[^2]);
    }

    [Theory]
    [InlineData("time,x|,m", "time,x|,ft", ",", "from 'm' to 'ft'")]
    [InlineData("time,x|,ppm", "time,x|,ppm", ",", "")]
    [InlineData("time x|UTC hPa", "time x|UTC mmHg", " ", "from 'hPa' to 'mmHg'")]
    [InlineData("#time x|#UTC hPa", "#time x|#UTC mmHg", " ", "from 'hPa' to 'mmHg'")]
    [InlineData("LOG5,roof,7,v1|TIMESTAMP,x|TS,ppm|,Avg", "LOG5,roof,7,v1|TIMESTAMP,x|TS,ppm|,Avg", ",", "")]
    [InlineData("LOG5,roof,7,v1|TIMESTAMP,x|TS,ppm|,Avg", "LOG5,roof,7,v1|TIMESTAMP,x|TS,ppb|,Avg", ",", "to 'ppb'")]
    public void Joined_files_are_read_whole_and_a_change_of_unit_is_named(
        string first,
        string second,
        string separator,
        string warning
    )
    {
        var rows = Rows(40, i => $"{i}").Select(row => row.Replace(",", separator)).ToArray();
        var values = Read([.. first.Split('|'), .. rows[..20], .. second.Split('|'), .. rows[20..]]);
        Assert.Equal(Enumerable.Range(0, 40).Select(i => (double)i), values);
        AssertWarned(warning);
    }

    [Theory]
    [InlineData("900", 100, "so the row is rejected")]
    [InlineData("21", 170, "lacking their last cells")]
    public void Short_rows_at_the_end_cost_no_header_and_pass_for_no_other_column(string left, int read, string warning)
    {
        var rows = Rows(170, i => i < 100 ? $"{20 + i % 3},{899 + i % 3}" : left);
        Assert.Equal(read, Read(["time,x,y", .. rows]).Count(double.IsFinite));
        AssertWarned(warning);
    }

    [Theory]
    [InlineData("inlet", 1, 100, "--key \"inlet\"")]
    [InlineData("inlet", 10, 100, "--key \"inlet\"")]
    [InlineData("inlet", 1, 0, "--key \"inlet\"")]
    [InlineData("sector", 10, 2, "")]
    [InlineData("status", 10, 100, "")]
    public void Series_that_take_turns_are_not_joined_in_silence(string name, int turn, int apart, string warning)
    {
        var rows = Rows(300, i => FormattableString.Invariant($"k{i / turn % 3},{i / turn % 3 * apart + Noise[i]}"));
        string[] lines = [$"time,{name},x", .. rows];
        Read(lines, new() { Key = "none" });
        Assert.Empty(warnings);
        Read(lines);
        AssertWarned(warning);
    }

    [Fact]
    public void Classes_that_are_cut_from_the_values_are_no_series()
    {
        static string Class(double value) =>
            value switch
            {
                < 1 => "good",
                < 3 => "fair",
                _ => "poor",
            };
        Read([
            "time,class,x",
            .. Rows(1000, i => FormattableString.Invariant($"{Class(Math.Exp(Noise[i]))},{Math.Exp(Noise[i])}")),
        ]);
        Assert.Empty(warnings);
    }

    private static IEnumerable<string> Rows(int count, Func<int, string> cells) =>
        Enumerable.Range(0, count).Select(i => $"{Start.AddMinutes(i):s},{cells(i)}");

    private void AssertWarned(string warning)
    {
        Assert.Contains(warning, string.Join('\n', warnings), StringComparison.Ordinal);
        Assert.True(warning.Length > 0 || warnings is [], string.Join('\n', warnings));
    }

    private double[] Read(string[] lines, ReadOptions? options = null)
    {
        var path = workspace.Write("table.csv", lines);
        using var file = ReadingFile.Open(path, (options ?? new()) with { Values = ["x"] }, warnings.Add);
        return [.. file.ReadAll().Select(reading => reading.Value)];
    }
}
