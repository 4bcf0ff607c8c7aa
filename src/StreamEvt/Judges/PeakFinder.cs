using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>
/// Finds the peaks of clusters, with no threshold: the highest value of a stretch is one if it stands above those of
/// both neighbouring stretches. An episode is a cluster of its own, however long it is.
/// </summary>
internal struct PeakFinder() : ISyncable
{
    private double highest = double.NegativeInfinity;
    private double previous = double.PositiveInfinity;
    private bool previousRose;

    public readonly double Highest => highest;

    /// <summary>The top of the last stretch, if it may turn out to be a peak.</summary>
    public readonly double? Candidate => previousRose ? previous : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value) => Moving.Max(ref highest, value);

    /// <summary>Ends a stretch, and returns the peak of the one before, if it had one.</summary>
    public double? EndStretch()
    {
        double? peak = previousRose && previous >= highest ? previous : null;
        previousRose = highest > previous;
        previous = highest;
        highest = double.NegativeInfinity;
        return peak;
    }

    /// <summary>Ends a stretch that held an episode, and returns its highest value.</summary>
    public double EndEpisode()
    {
        var peak = highest;
        previousRose = false;
        previous = highest;
        highest = double.NegativeInfinity;
        return peak;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref highest);
        codec.Sync(ref previous);
        codec.Sync(ref previousRose);
    }
}
