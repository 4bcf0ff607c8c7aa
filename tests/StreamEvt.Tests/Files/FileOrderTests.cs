using System.Text;
using StreamEvt.Files;

namespace StreamEvt.Tests;

/// <summary>Files whose rows are out of order far from their start, and logs that are emptied.</summary>
public sealed class FileOrderTests : IDisposable
{
    private const int WildMinute = 20_000_000;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(2_000)]
    [InlineData(150_000)]
    public void A_file_is_sorted_wherever_its_disorder_begins(int third)
    {
        int[] minutes =
        [
            .. Enumerable.Range(0, third),
            .. Enumerable.Range(2 * third, third),
            .. Enumerable.Range(third, third),
        ];
        var (order, read) = Read(minutes);
        Assert.Equal(RowOrder.Unordered, order);
        Assert.True(read.SequenceEqual(minutes.Order()));
    }

    [Fact]
    public void A_few_wild_times_are_no_reason_to_sort()
    {
        int[] minutes = [.. Enumerable.Range(0, 8), WildMinute, WildMinute + 1, .. Enumerable.Range(10, 50)];
        var (order, read) = Read(minutes);
        Assert.Equal(RowOrder.OldestFirst, order);
        Assert.Equal(minutes, read);
    }

    [Fact]
    public void A_wild_time_keeps_its_place_in_a_file_that_is_sorted()
    {
        var (_, read) = Read([
            .. Enumerable.Range(50, 25),
            WildMinute,
            .. Enumerable.Range(75, 25),
            .. Enumerable.Range(0, 50),
        ]);
        Assert.Equal([.. Enumerable.Range(0, 75), WildMinute, .. Enumerable.Range(75, 25)], read);
    }

    [Fact]
    public void A_followed_log_goes_on_when_it_is_emptied_under_a_writer_that_keeps_its_place()
    {
        var path = workspace.Write("log.csv", ["time,x", .. Enumerable.Range(0, 100).Select(Row)]);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        using var batches = FileFollower.Follow(path, cancellation: patience.Token).GetEnumerator();
        Assert.True(batches.MoveNext());
        using var writer = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        for (var minute = 100; minute < 102; minute++)
        {
            var place = writer.Length;
            writer.SetLength(0);
            RandomAccess.Write(writer.SafeFileHandle, Encoding.UTF8.GetBytes(Row(minute) + "\n"), place);
            Assert.True(batches.MoveNext());
            Assert.Equal(
                new("x", Start.AddMinutes(minute), minute),
                Assert.Single(batches.Current.ToArray()) with
                {
                    Line = 0,
                }
            );
        }
    }

    private static string Row(int minute) => $"{Start.AddMinutes(minute):s},{minute}";

    private (RowOrder Order, int[] Minutes) Read(int[] minutes)
    {
        using var file = ReadingFile.Open(workspace.Write("rows.csv", ["time,x", .. minutes.Select(Row)]));
        return (file.Layout.Order, [.. file.ReadAll().Select(reading => (int)reading.Value)]);
    }
}
