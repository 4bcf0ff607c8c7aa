using System.Runtime.CompilerServices;
using StreamEvt.Ordering;

namespace StreamEvt.Resuming;

/// <summary>What one file or pipe without times gave a series: how many readings, and the first ones, to know it by.</summary>
internal sealed class Passage : ISyncable
{
    // Equal readings in a row count once, so that a dry spell cannot make two files look alike.
    private const int MostRuns = 12;

    private readonly List<Run> opening = [];
    private long length;
    private long remembered;

    public long Length => length;

    /// <summary>The first release kept only a count, so any input passes for this one.</summary>
    public static Passage Unknown(long length) => new() { length = length };

    /// <summary>Whether all of its first <paramref name="count"/> readings can be given again.</summary>
    public bool Remembers(long count) => count <= remembered;

    /// <summary>Whether a reading may be the one that it had in this place.</summary>
    public bool Fits(long place, in Reading reading) =>
        place < length && (place >= remembered || At(place).IsLike(reading));

    /// <summary>Its first readings, as far as they are remembered.</summary>
    public IEnumerable<Reading> First(long count)
    {
        for (var place = 0L; place < Math.Min(count, remembered); place++)
        {
            yield return At(place).ToReading();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Reading reading)
    {
        Remember(length, reading);
        length++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remember(long place, in Reading reading)
    {
        if (place == remembered)
        {
            ExtendOpening(reading);
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(opening);
        codec.Sync(ref length);
        codec.Sync(ref remembered);
    }

    private HeldReading At(long place)
    {
        var run = opening.Count - 1;
        while (opening[run].Start > place)
        {
            run--;
        }

        return opening[run].Reading;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ExtendOpening(in Reading reading)
    {
        if (opening is [.., var last] && last.Reading.IsLike(reading))
        {
            remembered++;
        }
        else if (opening.Count < MostRuns)
        {
            opening.Add(new() { Start = remembered, Reading = new(reading with { Line = 0 }) });
            remembered++;
        }
    }

    private struct Run : ISyncable
    {
        public long Start;
        public HeldReading Reading;

        public void Sync(StateCodec codec)
        {
            codec.Sync(ref Start);
            Reading.Sync(codec);
        }
    }
}
