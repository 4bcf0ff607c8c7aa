using Parquet.Serialization;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>A table as Spark lays it out. Parquet.Net writes the parts, with times as INT96.</summary>
public sealed class PartFolderTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task Parts_are_one_table_and_their_folders_give_it_columns()
    {
        await WriteAsync("station=A%2F1/part-0.parquet", Hours(from: 2000, count: 2000));
        await WriteAsync("station=A%2F1/part-1.parquet", Hours(from: 0, count: 2000));
        await WriteAsync("station=B/part-0.parquet", Hours(from: 0, count: 0));
        await WriteAsync("station=B/part-1.parquet", Hours(from: 0, count: 50));
        workspace.Write("_SUCCESS");
        workspace.Write(".part-0.parquet.crc", "x");

        using var file = ReadingFile.Open(workspace.Folder, warn: Assert.Fail);
        var series = file.ReadAll().ToLookup(reading => reading.Key);
        Assert.Equal([("A/1", 4000), ("B", 50)], series.Select(one => (one.Key, one.Count())).Order());
        Assert.Equal(
            Hours(from: 0, count: 4000).Select(row => ((DateTime?)row.Time, row.Flow)),
            series["A/1"].Select(reading => (reading.Time?.UtcDateTime, reading.Value))
        );
    }

    [Theory]
    [InlineData("notes.txt", "not one of Parquet files alone")]
    [InlineData("_delta_log/0.json", "says which of its files count")]
    public async Task A_folder_that_is_no_plain_table_is_refused(string other, string words)
    {
        await WriteAsync("part-0.parquet", Hours(from: 0, count: 5));
        await File.WriteAllTextAsync(Prepared(other), "{}");
        AssertRefused(words);
    }

    [Fact]
    public async Task A_part_with_other_columns_is_named()
    {
        await WriteAsync("part-0.parquet", Hours(from: 0, count: 5));
        await WriteAsync("year=2024/part-1.parquet", Hours(from: 5, count: 5));
        AssertRefused("part-1.parquet has other columns");
    }

    private static IEnumerable<Row> Hours(int from, int count) =>
        Enumerable
            .Range(from, count)
            .Select(hour => new Row { Time = Start.AddHours(hour).UtcDateTime, Flow = hour / 8.0 });

    private void AssertRefused(string words)
    {
        var error = Assert.Throws<InputException>(() => ReadingFile.Open(workspace.Folder));
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    private string Prepared(string name)
    {
        var file = new FileInfo(workspace.PathOf(name));
        file.Directory?.Create();
        return file.FullName;
    }

    private async Task WriteAsync(string name, IEnumerable<Row> rows)
    {
        await using var stream = File.Create(Prepared(name));
        await ParquetSerializer.SerializeAsync(rows, stream);
    }

    private sealed class Row
    {
        public DateTime Time { get; set; }

        public double Flow { get; set; }
    }
}
