using System.Text;
using CsCheck;
using StreamEvt.Files.Rows;

namespace StreamEvt.Tests;

public class NearSearchTests
{
    [Fact]
    public void It_finds_what_the_general_search_finds()
    {
        // The low byte of U+012C is a comma.
        var texts = Gen.Char["abcdefghijklmnopqrstuvwxyz0123456789\u012C,;"].Array[100];
        var places = Gen.Int[0, 100];
        Gen.Select(texts, places, places)
            .Holds(count: 5000, property: sample =>
            {
                var (text, one, other) = sample;
                var (start, end) = (Math.Min(one, other), Math.Max(one, other));
                var expected = text.AsSpan(start..end).IndexOfAny(',', ';');
                Assert.Equal(expected, NearSearch.IndexOfAny(text, start, end, ',', ';'));
            });
    }

    [Theory]
    [InlineData(',')]
    [InlineData('\t')]
    [InlineData('\u012C')]
    public void A_line_of_a_file_is_cut_as_it_is_alone(char separator)
    {
        var random = new Random(1);
        const string Letters = "111111111aaaaaaaaa,,,,,\t\t\t   \u012C\u0122\uFF2C\"";
        string[] lines = [.. Enumerable.Range(0, 3000).Select(i => random.GetString(Letters, i % 100))];
        var text = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        using var rows = new DelimitedRows(new(text, Encoding.UTF8, "file"), separator, "file");
        while (rows.Fill())
        {
            while (rows.Next())
            {
                var (cells, fault) = DelimitedRows.Split(lines[rows.Line - 1], separator, "file");
                Assert.Equal(cells, rows.ToArray());
                Assert.Equal(fault, rows.Fault);
            }
        }

        Assert.Equal(lines.Length, rows.Line);
    }
}
