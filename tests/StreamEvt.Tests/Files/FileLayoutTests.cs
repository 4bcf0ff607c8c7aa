using System.Text;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>What a library user can learn of a file, and give to its reader and writer.</summary>
public class FileLayoutTests
{
    [Fact]
    public void A_file_says_how_it_is_read()
    {
        using var file = ReadingFile.Open(
            Bytes("# Time zone: CET\ndate;key;ch4;flag\n31.01.2024;a;1,5;K\n30.01.2024;a;-999;O\n29.01.2024;a;2;O\n"),
            "sample"
        );
        var layout = file.Layout;
        Assert.Equal(2, layout.HeaderLine);
        Assert.Equal(["date"], layout.TimeColumns);
        Assert.Equal("day first", layout.TimeForm);
        Assert.Equal(TimeSpan.FromHours(1), layout.TimeZone?.BaseUtcOffset);
        Assert.Equal(RowOrder.NewestFirst, layout.Order);
        Assert.Equal(["ch4"], layout.ValueColumns);
        Assert.Equal(DecimalMark.Comma, layout.DecimalMark);
        Assert.Equal("key", layout.KeyColumn);
        Assert.Null(layout.CensoredColumn);
        Assert.Equal("flag", layout.QualityFlagColumn);
        Assert.Equal(["O", "K"], file.FindQualityFlags());

        Assert.Empty(file.MissingMarkers);
        Assert.Equal(3, file.ReadAll().Count());
        Assert.Equal(3, file.RowsRead);
        Assert.Equal(["-999"], file.MissingMarkers);
    }

    [Theory]
    [InlineData("")]
    [InlineData("time,value\n")]
    public void A_feed_that_ends_before_its_first_row_is_no_fault(string text) =>
        Assert.Null(ReadingFile.OpenUnlessEmpty(Bytes(text), "feed"));

    [Fact]
    public void Zones_and_encodings_are_found_by_name()
    {
        Assert.Equal(TimeSpan.FromHours(-5), ReadOptions.FindTimeZone("UTC-5")?.BaseUtcOffset);
        Assert.Null(ReadOptions.FindTimeZone("Atlantis/Deep"));
        Assert.Equal(1250, ReadOptions.FindEncoding("cp1250")?.CodePage);
        Assert.Null(ReadOptions.FindEncoding("runes"));
    }

    [Fact]
    public void A_table_that_is_continued_gets_no_second_header()
    {
        using var text = new StringWriter();
        new CsvWriter(text, Emit.Alerts, header: false).Flush();
        Assert.Empty(text.ToString());
    }

    private static MemoryStream Bytes(string text) => new(Encoding.UTF8.GetBytes(text));
}
