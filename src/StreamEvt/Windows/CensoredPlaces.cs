using System.Runtime.InteropServices;

namespace StreamEvt.Windows;

/// <summary>Which of a window's values are censored. Few are, so it lists their places, in ascending order.</summary>
internal struct CensoredPlaces
{
    private List<int>? places;

    public readonly Span<int> All => CollectionsMarshal.AsSpan(places);

    public void Add(int place)
    {
        places ??= [];
        var found = places.BinarySearch(place);
        if (found < 0)
        {
            places.Insert(~found, place);
        }
    }

    /// <summary>Follows a window that keeps only its values from <paramref name="first"/> to before <paramref name="end"/>.</summary>
    public readonly void KeepRange(int first, int end)
    {
        var kept = 0;
        foreach (var place in All)
        {
            All[kept] = place - first;
            kept += place >= first && place < end ? 1 : 0;
        }

        places?.RemoveRange(kept, places.Count - kept);
    }

    /// <summary>Follows a window that is about to keep only its values above a bound.</summary>
    public readonly void KeepAbove(ReadOnlySpan<double> values, double bound)
    {
        var kept = 0;
        var counted = 0;
        var above = 0;
        foreach (var place in All)
        {
            above += Scan.CountAbove(values[counted..place], bound);
            counted = place;
            All[kept] = above;
            kept += values[place] > bound ? 1 : 0;
        }

        places?.RemoveRange(kept, places.Count - kept);
    }

    public void Sync(StateCodec codec, int values)
    {
        if (codec.Version == 1)
        {
            LoadFlags(codec, values);
            return;
        }

        var count = codec.Length(All.Length);
        if (codec.IsLoading)
        {
            places = count == 0 ? null : [.. new int[count]];
        }

        // Each is stored as its distance from the one before, which nearly always fits a byte.
        var before = 0;
        foreach (ref var place in All)
        {
            var distance = place - before;
            codec.Sync(ref distance);
            place = before + distance;
            before = place;
        }
    }

    /// <summary>Version 1 has a flag for each value.</summary>
    private void LoadFlags(StateCodec codec, int values)
    {
        places = null;
        for (var place = 0; place < values; place++)
        {
            var isCensored = false;
            codec.Sync(ref isCensored);
            if (isCensored)
            {
                Add(place);
            }
        }
    }
}
