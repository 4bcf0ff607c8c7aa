using StreamEvt.Transforms;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>The block maxima of a whole series, less the blocks that saw too little to hold a true maximum.</summary>
internal sealed class SeriesBlocks
{
    private const double LeastShare = 0.75;

    // Readings that come at random leave some time uncovered, which is no sign that any are missing.
    private const double LongStepsOfSlack = 3;

    /// <param name="readings">The oriented readings, in time order.</param>
    /// <param name="length">The length of a block.</param>
    /// <param name="options">The start of the year, and the covariates.</param>
    public SeriesBlocks(List<Reading> readings, Extent length, SeriesOptions options)
    {
        var sequence = new BlockSequence(length, options.YearStart);
        var blocks = readings.Select(reading => sequence.Add(reading)).OfType<Block>().ToList();

        // An unfinished block of time can count, and an unfinished count of readings never does.
        if (length.Count is null && sequence.Flush() is { } last)
        {
            blocks.Add(last);
        }

        var known = readings.TrueForAll(IsKnown) ? readings : readings.FindAll(IsKnown);
        var members = Members(blocks, known);
        var isShort = length.Count is null ? FindShort(members, new(known)) : new bool[blocks.Count];
        foreach (var (i, block) in blocks.Index())
        {
            if (isShort[i])
            {
                Short.Add(block.Start.GetValueOrDefault());
                continue;
            }

            Places.Add(block.Index);
            Maxima.Add(
                new(known[0].Key, block.Start, block.Maximum)
                {
                    IsCensored = block.IsCensored,
                    Covariates = options.Covariates.Count == 0 ? null : Means(members[i], options.Covariates),
                }
            );
        }
    }

    public List<Reading> Maxima { get; } = [];

    /// <summary>Each maximum's place along the stream.</summary>
    public List<long> Places { get; } = [];

    /// <summary>The starts of the blocks that were left out.</summary>
    public List<DateTimeOffset> Short { get; } = [];

    private static bool IsKnown(Reading reading) => double.IsFinite(reading.Value);

    /// <summary>Views of the list, since a copy of a huge series would double its memory.</summary>
    private static IEnumerable<Reading>[] Members(List<Block> blocks, List<Reading> known)
    {
        var members = new IEnumerable<Reading>[blocks.Count];
        var first = 0;
        foreach (var (i, block) in blocks.Index())
        {
            members[i] = known.Skip(first).Take((int)block.Count);
            first += (int)block.Count;
        }

        return members;
    }

    /// <summary>A block is short if it falls behind the median block both in readings and in the time that they cover.</summary>
    private static bool[] FindShort(IEnumerable<Reading>[] members, Sampling sampling)
    {
        if (members.Length == 0)
        {
            return [];
        }

        static double Usual(IEnumerable<double> sizes) => sizes.Order().ElementAt(sizes.Count() / 2);
        var covered = Array.ConvertAll(members, block =>
            block.Zip(block.Skip(1), (one, next) => sampling.Observed(next.Ticks - one.Ticks)).Sum()
        );
        var usualTime = Usual(covered);
        var leastTime = Math.Min(LeastShare * usualTime, usualTime - LongStepsOfSlack * sampling.LongStep);
        var leastCount = LeastShare * Usual(members.Select(block => (double)block.Count()));
        return [.. members.Zip(covered, (block, time) => block.Count() < leastCount && time < leastTime)];
    }

    /// <summary>The mean of each covariate over a block. That of a direction is the direction of the mean unit vector.</summary>
    private static double[] Means(IEnumerable<Reading> block, IReadOnlyList<Covariate> covariates)
    {
        double Mean(Covariate covariate, int place)
        {
            var known = block
                .Select(reading => PreparedSeries.CovariateOf(reading, place))
                .Where(double.IsFinite)
                .ToList();
            if (known.Count == 0)
            {
                return double.NaN;
            }

            return covariate.IsDirection
                ? 180
                    * double.Atan2Pi(
                        known.Sum(degrees => double.SinPi(degrees / 180)),
                        known.Sum(degrees => double.CosPi(degrees / 180))
                    )
                : known.Average();
        }

        return [.. covariates.Select(Mean)];
    }
}
