using StreamEvt.Files;

namespace StreamEvt.Tests;

public sealed class WrappedJsonTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(3)]
    [InlineData(20_000)]
    public void A_bare_array_is_read(int rows) =>
        Assert.Equal(Enumerable.Range(0, rows).Select(row => row + 0.5), Values(Wrapped("[ROWS]", rows)));

    [Theory]
    [InlineData("""{"data":[ROWS]}""", 3)]
    [InlineData("""{"data":[ROWS]}""", 20_000)]
    [InlineData(""" {|"é":"[{",|"ids":[1,2],|"data": [|ROWS|],|"next":{"url":"[{"}|}""", 3)]
    [InlineData("""{"result":{"rows":[ROWS]},"page":{"n":1}}""", 3)]
    public void An_array_within_an_object_is_read(string form, int rows) =>
        Assert.Equal(Enumerable.Range(0, rows).Select(row => row + 0.5), Values(Wrapped(form, rows)));

    [Theory]
    [InlineData("""{"a":[ROWS],"b":[ROWS]}""", 3)]
    [InlineData("""{"a":[ROWS],"b":[ROWS]}""", 20_000)]
    [InlineData("""{"a":[ROWS]}|{"a":[ROWS]}""", 20_000)]
    public void Several_arrays_are_refused(string form, int rows) =>
        Assert.Contains(
            "more than one array",
            Assert.Throws<InputException>(() => Values(Wrapped(form, rows))).Message
        );

    [Fact]
    public void Lines_that_hold_arrays_stay_lines() =>
        Assert.Equal([1.5, 2.5], Values("""{"tags":[{"a":7}],"value":1.5}|{"tags":[{"a":8}],"value":2.5}"""));

    private static string Wrapped(string form, int rows)
    {
        static string Row(int row) => $$"""{"time":"{{Streams.Start.AddHours(row):s}}","value":{{row}}.5}""";
        return form.Replace("ROWS", string.Join(',', Enumerable.Range(0, rows).Select(Row)));
    }

    private double[] Values(string text)
    {
        using var file = ReadingFile.Open(workspace.Write("data.json", text.Split('|')));
        return [.. file.ReadAll().Select(reading => reading.Value)];
    }
}
