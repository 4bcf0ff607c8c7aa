using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Resuming;

/// <summary>
/// Skips known readings that have no times. A source that starts over is known by its first readings, and is skipped
/// as far as it was read. Those readings are skipped on trust, and given back if it proves to be another source.
/// </summary>
internal sealed class KnownPassages : ISyncable
{
    private const int MostPassages = 8;
    private const int LatestAlwaysKept = 3;
    private const int None = -1;

    private readonly List<Passage> passages = [];

    // The passage that new readings go on, and the one that the input is being held against.
    private int current = None;
    private int compared = None;
    private long place;
    private int rotations;

    public bool IsSkipping => compared != None;

    public void StartSkipping()
    {
        current = None;
        rotations = 0;
        Compare(passages.Count - 1);
    }

    /// <summary>What comes next is a new source.</summary>
    public void Stop()
    {
        current = None;
        compared = None;
    }

    /// <summary>Counts a known reading off. If it is not known, <see cref="GiveBack"/> must follow.</summary>
    public bool TrySkip(in Reading reading)
    {
        if (reading.Rotations != rotations && (place > 0 || current != None))
        {
            return false;
        }

        rotations = reading.Rotations;
        var fitting = FindFitting(reading);
        if (fitting == None)
        {
            return false;
        }

        compared = fitting;
        passages[compared].Remember(place, reading);
        place++;
        if (place == passages[compared].Length)
        {
            // Files that came in runs of their own may now be given one after another.
            current = compared;
            Compare(current == passages.Count - 1 ? None : passages.Count - 1);
        }

        return true;
    }

    /// <summary>Ends the skipping, and gives the readings that were skipped only because they began as known ones do.</summary>
    public IEnumerable<Reading> GiveBack()
    {
        var passage = passages[compared];
        compared = None;
        return passage.Remembers(place)
            ? passage.First(place).Select(known => known with { Rotations = rotations })
            : [];
    }

    /// <summary>Notes a new reading.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Reading reading)
    {
        if (current == None || reading.Rotations != rotations)
        {
            Begin(reading.Rotations);
        }

        passages[current].Add(reading);
    }

    /// <summary>For a state of version 1, which had only a count of the readings, and of those still to skip.</summary>
    public void Migrate(long arrivals, long leftToSkip)
    {
        passages.Clear();
        Stop();
        if (arrivals > 0)
        {
            passages.Add(Passage.Unknown(arrivals));
            current = leftToSkip > 0 ? None : 0;
            compared = leftToSkip > 0 ? 0 : None;
            place = arrivals - leftToSkip;
        }
    }

    public void Sync(StateCodec codec)
    {
        CollectionsMarshal.SetCount(passages, codec.Length(passages.Count));
        for (var i = 0; i < passages.Count; i++)
        {
            passages[i] ??= new();
            passages[i].Sync(codec);
        }

        codec.Sync(ref current);
        codec.Sync(ref compared);
        codec.Sync(ref place);
        codec.Sync(ref rotations);
    }

    private void Compare(int passage)
    {
        compared = passage;
        place = 0;
    }

    /// <summary>The latest passage that agrees with the input so far, and with this reading.</summary>
    private int FindFitting(in Reading reading)
    {
        for (var other = compared; other > current; other--)
        {
            if (passages[other].Fits(place, reading) && (other == compared || BeginsAsTheInput(passages[other])))
            {
                return other;
            }
        }

        return None;
    }

    private bool BeginsAsTheInput(Passage passage) =>
        passages[compared].First(place).Index().All(known => passage.Fits(known.Index, known.Item));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Begin(int rotationsSoFar)
    {
        if (passages.Count == MostPassages)
        {
            // The shortest does the least harm if it comes again.
            passages.Remove(passages.SkipLast(LatestAlwaysKept).MinBy(passage => passage.Length)!);
        }

        rotations = rotationsSoFar;
        current = passages.Count;
        passages.Add(new());
    }
}
