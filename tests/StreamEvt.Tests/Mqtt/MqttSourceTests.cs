using System.Collections.Concurrent;
using StreamEvt.Chaos;
using StreamEvt.Hosting;
using StreamEvt.Mqtt;

namespace StreamEvt.Tests;

public sealed class MqttSourceTests
{
    private static readonly MqttSubscription Lasting = new("a") { ClientId = "lasting" };

    [Fact]
    public async Task A_plain_stream_gives_again_what_was_not_handled()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        await using (var inbox = new MqttInbox(new(broker.Address), Lasting))
        {
            await Wait.UntilAsync("the subscription", () => inbox.IsSubscribed);
        }

        await broker.PublishAsync("a", ["1", "2", "3", "4", "5"]);
        var values = new MqttConnection(broker.Address).ReadAsync(Lasting).Select(reading => reading.Value);
        Assert.Equal([1, 2, 3], await values.Take(3).ToListAsync());
        Assert.Equal([3, 4, 5], await values.Take(3).ToListAsync());
    }

    [Fact]
    public async Task A_message_that_the_broker_sends_again_is_taken_once_and_an_equal_new_one_is_not_missed()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        var notes = new ConcurrentQueue<string>();
        var taken = new List<MqttMessage>();
        async Task TakeNewAsync(MqttInbox inbox, string number)
        {
            await broker.PublishAsync("a", ["7", number]);
            while (taken is not [.., var last] || last.Payload.Span[0] != number[0])
            {
                taken.AddRange(await inbox.TakeAsync());
            }
        }

        await using (var inbox = new MqttInbox(new(broker.Address) { Note = notes.Enqueue }, Lasting))
        {
            await Wait.UntilAsync("the subscription", () => inbox.IsSubscribed);
            await TakeNewAsync(inbox, "1");
            await broker.RestartAsync();
            await Wait.UntilAsync("the second subscription", () => notes.Count == 2);
            await TakeNewAsync(inbox, "2");
        }

        await using var reopened = new MqttInbox(new(broker.Address), Lasting, taken);
        await TakeNewAsync(reopened, "3");
        Assert.Equal("717273", string.Concat(taken.Select(message => (char)message.Payload.Span[0])));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void After_a_crash_within_a_checkpoint_the_journal_knows_whether_it_was_saved(bool isSaved)
    {
        using var workspace = new Workspace();
        var monitors = new MonitorSet(MonitorOptions.Raw);
        using (var state = new Files.StateDirectory(workspace.Folder))
        using (var journal = new Journal(workspace.Folder))
        {
            Checkpoint Monitor()
            {
                journal.NoteMonitored(journal.Append([new("a", "1"u8.ToArray(), Start, 1)]));
                monitors.Observe(new Reading(1), _ => { });
                return monitors.TakeCheckpoint();
            }

            var first = Monitor();
            journal.Cover(first, () => state.Write(first));
            var second = Monitor();
            Assert.Throws<TimeoutException>(() => journal.Cover(second, () =>
                {
                    state.Write(isSaved ? second : first);
                    throw new TimeoutException("The crash.");
                }));
        }

        using var reopened = new Journal(workspace.Folder);
        Assert.Equal([true, isSaved], reopened.TakeStored().Select(entry => entry.IsCovered));
    }

    [Fact]
    public void The_journal_keeps_no_more_than_a_broker_could_send_again()
    {
        using var workspace = new Workspace();
        var messages = Enumerable
            .Repeat(new MqttMessage("a", "1"u8.ToArray(), Start, 1), MqttInbox.Window / 2)
            .ToArray();
        using (var journal = new Journal(workspace.Folder))
        {
            for (var i = 0; i < 5; i++)
            {
                journal.NoteMonitored(journal.Append(messages));
            }

            journal.Cover(new([], []), () => { });
        }

        using var reopened = new Journal(workspace.Folder);
        Assert.Equal([3, 4], reopened.TakeStored().Select(entry => entry.Entry));
    }
}
