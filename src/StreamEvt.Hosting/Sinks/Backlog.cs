using System.Globalization;

namespace StreamEvt.Hosting;

/// <summary>
/// The posts that a receiver has not taken, oldest first. With a folder they are kept there, each under its number, as a
/// state keeps its keys. Every member is safe on any thread.
/// </summary>
internal sealed class Backlog : IDisposable
{
    public const int UsualCapacity = 100_000;

    private readonly StateDirectory? store;
    private readonly Queue<(long Number, Post Post)> posts = [];
    private readonly Lock gate = new();
    private readonly Lock saving = new();

    // The store holds the numbers from storedFrom up to storedTo, and the queue those from First up to next.
    private long storedFrom;
    private long storedTo;
    private long next;
    private bool isBehind;

    /// <exception cref="SnapshotException">The folder is in use, or damaged.</exception>
    public Backlog(string? folder)
    {
        Folder = folder;
        if (folder is null)
        {
            return;
        }

        store = new(folder);
        try
        {
            // This shows at the start that the folder can be written, and gives a new one its file.
            store.Write(new([], []));
            Load(StateDirectory.ReadSnapshots(folder));
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    public string? Folder { get; }

    public int Capacity { get; init; } = UsualCapacity;

    public int Count
    {
        get
        {
            lock (gate)
            {
                return posts.Count;
            }
        }
    }

    /// <summary>How many posts have made room for newer ones.</summary>
    public long Dropped { get; private set; }

    private long First => next - posts.Count;

    public void Add(Post post)
    {
        lock (gate)
        {
            if (posts.Count >= Capacity)
            {
                posts.Dequeue();
                Dropped++;
            }

            posts.Enqueue((next, post));
            next++;
        }
    }

    public Post? Peek()
    {
        lock (gate)
        {
            return posts.TryPeek(out var first) ? first.Post : null;
        }
    }

    /// <summary>Takes off a post that needs no more sending. It may have been dropped meanwhile.</summary>
    public void Remove(Post post)
    {
        lock (gate)
        {
            if (ReferenceEquals(Peek(), post))
            {
                posts.Dequeue();
            }
            else
            {
                Dropped--;
            }
        }
    }

    /// <summary>Returns when the folder holds the posts that wait now.</summary>
    public void Save()
    {
        if (store is null)
        {
            return;
        }

        lock (saving)
        {
            var changes = TakeChanges();
            if (changes.Count > 0 || isBehind)
            {
                isBehind = true;
                store.Write(new([], changes));
                isBehind = false;
            }
        }
    }

    public void Dispose() => store?.Dispose();

    private static string NameOf(long number) => number.ToString(CultureInfo.InvariantCulture);

    private void Load(IReadOnlyDictionary<string, byte[]> saved)
    {
        var restored = saved.Select(one =>
            (Post: Post.Restore(one.Value), Number: long.Parse(one.Key, CultureInfo.InvariantCulture))
        );
        foreach (var (post, number) in restored.OrderBy(one => one.Number))
        {
            posts.Enqueue((number, post));
            next = number + 1;
        }

        storedFrom = First;
        storedTo = next;
    }

    private Dictionary<string, byte[]?> TakeChanges()
    {
        var changes = new Dictionary<string, byte[]?>();
        lock (gate)
        {
            for (var number = storedFrom; number < Math.Min(First, storedTo); number++)
            {
                changes[NameOf(number)] = null;
            }

            foreach (var (number, post) in posts.SkipWhile(one => one.Number < storedTo))
            {
                changes[NameOf(number)] = post.Save();
            }

            storedFrom = First;
            storedTo = next;
        }

        return changes;
    }
}
