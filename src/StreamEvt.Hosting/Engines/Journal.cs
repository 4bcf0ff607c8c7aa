using System.Globalization;
using StreamEvt.Mqtt;

namespace StreamEvt.Hosting;

/// <summary>
/// The MQTT messages that no checkpoint covers yet, and the latest ones before those, which the broker may send again.
/// They are kept in numbered entries, as a state keeps its keys. One thread may append while another covers.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const string HeadName = "head";

    private readonly StateDirectory store;
    private readonly JournalHead head = new();
    private readonly Queue<(long Entry, int Messages)> kept = [];
    private readonly Lock gate = new();
    private List<(long Entry, List<MqttMessage> Messages, bool IsCovered)> stored = [];
    private long keptMessages;
    private long next;
    private long monitored;

    /// <exception cref="SnapshotException">It is in use, or damaged.</exception>
    public Journal(string stateFolder)
    {
        var folder = Path.Combine(stateFolder, "mqtt");
        store = new(folder);
        try
        {
            // This gives a new folder its file.
            Write([]);
            Load(StateDirectory.ReadSnapshots(folder), stateFolder);
            WriteHead([]);
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    public string ClientId => head.ClientId;

    public bool HasCheckpoint => head.Covered > 0;

    /// <summary>Hands over the entries that earlier runs left, oldest first.</summary>
    public List<(long Entry, List<MqttMessage> Messages, bool IsCovered)> TakeStored() =>
        Interlocked.Exchange(ref stored, []);

    /// <summary>Returns the entry's number, once it is on the disk.</summary>
    public long Append(IReadOnlyList<MqttMessage> messages)
    {
        var bytes = JournalEntry.Save(messages);
        lock (gate)
        {
            var entry = next;
            Keep(entry, messages.Count);
            Write(new() { [NameOf(entry)] = bytes });
            return entry;
        }
    }

    /// <summary>The next checkpoint covers this entry.</summary>
    public void NoteMonitored(long entry) => monitored = entry + 1;

    /// <summary>Stores a checkpoint through <paramref name="save"/>, and drops the entries that are no longer needed.</summary>
    public void Cover(Checkpoint checkpoint, Action save)
    {
        lock (gate)
        {
            head.Announce(checkpoint, monitored);
            WriteHead([]);
        }

        save();
        lock (gate)
        {
            head.Confirm();
            try
            {
                WriteHead(TakeOutdated());
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or SnapshotException)
            {
                // The checkpoint stands by its witness, and the next write makes up for this one.
            }
        }
    }

    public void Dispose() => store.Dispose();

    private static string NameOf(long entry) => entry.ToString(CultureInfo.InvariantCulture);

    private void Load(IReadOnlyDictionary<string, byte[]> saved, string stateFolder)
    {
        if (saved.TryGetValue(HeadName, out var savedHead))
        {
            head.Restore(savedHead, stateFolder);
        }

        monitored = head.Covered;
        var entries = saved
            .Keys.Where(name => name != HeadName)
            .Select(name => long.Parse(name, CultureInfo.InvariantCulture));
        foreach (var entry in entries.Order())
        {
            var messages = JournalEntry.Restore(saved[NameOf(entry)]);
            stored.Add((entry, messages, IsCovered: entry < head.Covered));
            Keep(entry, messages.Count);
        }
    }

    private void Keep(long entry, int messages)
    {
        kept.Enqueue((entry, messages));
        keptMessages += messages;
        next = entry + 1;
    }

    private Dictionary<string, byte[]?> TakeOutdated()
    {
        var removals = new Dictionary<string, byte[]?>();
        while (
            kept.TryPeek(out var first)
            && first.Entry < head.Covered
            && keptMessages - first.Messages >= MqttInbox.Window
        )
        {
            kept.Dequeue();
            keptMessages -= first.Messages;
            removals[NameOf(first.Entry)] = null;
        }

        return removals;
    }

    private void WriteHead(Dictionary<string, byte[]?> changes)
    {
        changes[HeadName] = head.Save();
        Write(changes);
    }

    private void Write(Dictionary<string, byte[]?> changes) => store.Write(new([], changes));
}
