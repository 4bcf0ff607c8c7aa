using StreamEvt.Cli;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>Every table fits 80 columns, and loses no cell to that.</summary>
public class TableTests
{
    [Fact]
    public void A_table_that_fits_is_set_plainly()
    {
        var table = new Table("<key", "level now", "<");
        table.Add("a", "1.5", "");
        table.Add("longer", "12", "");
        Assert.Equal(["  key     level now", "  a             1.5", "  longer         12"], Lines(table));
    }

    [Fact]
    public void A_wide_table_is_cut_in_parts_that_repeat_its_keys()
    {
        var table = new Table(["<key", .. Enumerable.Range(1, 10).Select(column => $"c{column}")]);
        table.Add(["row", .. Enumerable.Range(1, 10).Select(column => $"{column}00000000000")]);
        var lines = Lines(table);
        Assert.Equal(2, lines.Count(line => line.StartsWith("  row ", StringComparison.Ordinal)));
        Assert.All(Enumerable.Range(1, 10), column => Assert.Contains($" {column}00000000000", string.Concat(lines)));
    }

    [Fact]
    public void Any_table_fits_and_keeps_every_letter()
    {
        var random = new Random(5);
        string Text(char letter, int longest) =>
            string.Concat(Enumerable.Range(0, random.Next(longest)).Select(_ => random.Next(8) == 0 ? ' ' : letter));
        for (var trial = 0; trial < 500; trial++)
        {
            var longest = Enumerable.Range(0, random.Next(1, 13)).Select(_ => random.Next(6) == 0 ? 200 : 14).ToArray();
            var table = new Table([.. longest.Select(_ => (random.Next(2) == 0 ? "<" : "") + Text('h', 20))]);
            var cells = longest.Select(length => Text('x', length)).ToArray();
            cells[0] = Text('k', longest[0]) + "k";
            table.Add(cells);
            var lines = Lines(table);
            Assert.All(lines, line => Assert.InRange(line.Length, 0, 80));
            Assert.Equal(string.Concat(cells).Count('x'), string.Concat(lines).Count('x'));
        }
    }

    [Theory]
    [InlineData("replay", "--tail", "both", "--return-period", "30d,1y")]
    [InlineData("backtest", "--tail", "both")]
    [InlineData("backtest", "--preset", "prices")]
    [InlineData("fit")]
    [InlineData("inspect")]
    public async Task The_tables_of_a_command_fit(params string[] command)
    {
        var run = await RunAsync([command[0], Paths.Methane, "--to", "2024-06", .. command[1..]]);
        var rows = run.Succeeded().Lines.Where(line => line.StartsWith(' ')).ToList();
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.True(row.Length <= 80, row));
    }

    private static string[] Lines(Table table)
    {
        using var output = new StringWriter { NewLine = "\n" };
        table.WriteTo(output);
        return output.ToString().TrimEnd().Split('\n');
    }
}
