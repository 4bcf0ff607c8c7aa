using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>The same three readings, as other libraries write them: see <c>Fixtures/formats</c>.</summary>
public class BinaryFormatTests
{
    private static readonly (DateTimeOffset?, double)[] Written =
    [
        (Start, 401.5),
        (Start.AddHours(6), double.NaN),
        (Start.AddHours(12), 402.25),
    ];

    [Theory]
    [InlineData("plain", "value")]
    [InlineData("wide", "value")]
    [InlineData("version2", "value")]
    [InlineData("parts", "00112233-4455-6677-8899-aabbccddeeff")]
    [InlineData("frame", "roof")]
    public void Parquet_that_DuckDB_or_Arrow_wrote_is_read(string name, string key)
    {
        using var file = ReadingFile.Open(Fixture($"{name}.parquet"));
        var readings = file.ReadAll().ToList();
        Assert.Equal(Written, readings.Select(reading => (reading.Time, reading.Value)));
        Assert.All(readings, reading => Assert.Equal(key, reading.Key));
    }

    [Theory]
    [InlineData("classic")]
    [InlineData("offset64")]
    [InlineData("data64")]
    [InlineData("hdf5")]
    [InlineData("deflated")]
    public void NetCdf_is_read_with_its_times_fill_values_scaling_and_units(string name)
    {
        foreach (var (variable, unit) in new[] { ("packed", "ppm"), ("plain", null), ("tower_2", null) })
        {
            using var file = ReadingFile.Open(Fixture($"{name}.nc"), new() { Values = [variable] }, Assert.Fail);
            Assert.Equal(Written, file.ReadAll().Select(reading => (reading.Time, reading.Value)));
            Assert.Equal(unit, file.Layout.Unit);
            Assert.Equal(["...", "N.."], file.FindQualityFlags());
        }
    }

    [Theory]
    [InlineData("classic")]
    [InlineData("deflated")]
    public void Damaged_NetCdf_gives_readings_or_a_message(string name)
    {
        var random = new SeededRandom(1);
        for (var round = 0; round < 200; round++)
        {
            var bytes = File.ReadAllBytes(Fixture($"{name}.nc"));
            bytes[random.Below(bytes.Length)] = (byte)random.Below(256);
            var error = Record.Exception(() =>
            {
                using var file = ReadingFile.Open(new MemoryStream(bytes), name, new() { Values = ["plain"] });
                return file.ReadAll().Count();
            });
            Assert.True(error is null or InputException, $"{error}");
        }
    }

    [Fact]
    public void Numbers_that_NetCdf_attributes_give_as_text_are_used()
    {
        using var file = ReadingFile.Open(Fixture("text-attributes.nc"));
        Assert.Equal([2, double.NaN, 3], file.ReadAll().Select(reading => reading.Value));
    }

    private static string Fixture(string name) =>
        Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Fixtures", "formats", name);
}
