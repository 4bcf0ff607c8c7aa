namespace StreamEvt.Judges;

/// <summary>The counts of one event, which say how much more it may teach. Sizes are in the reaches of a <see cref="Yardstick"/>.</summary>
internal struct Excursion : ISyncable
{
    private const double CapInReaches = 1.3;
    private const double OutsizedInReaches = 3;
    private const int MostExceedancesSteered = 4;
    private const int MostRaisedLearnt = 4;
    private const double RaisedInReaches = 0.3;
    private const int LongestSpike = 2;

    // Two for the usual window, and fewer while it is young.
    private const double ValuesPerExceedanceLearnt = 2500;

    private long length;
    private long raised;
    private long exceedances;

    // Values that were no longer ordinary by the conditioner as it stood before the event.
    private long beyond;
    private bool bounded;
    private bool curtailed;
    private bool outsized;
    private bool towered;
    private bool lastWasOutsized;

    public double Ride;

    public readonly bool IsOpen => length > 0;

    public readonly long Length => length;

    /// <summary>Whether the bound has kept more from being learnt than a brief spike would.</summary>
    public readonly bool IsCurtailed => curtailed;

    public readonly bool IsPlateau => beyond > 0.8 * length;

    public readonly bool IsTakenBack => bounded || outsized;

    /// <summary>One exceedance says nothing of the next value. Two in one event do.</summary>
    public readonly bool Rides => exceedances >= 2;

    public void Open(bool isBounded) => this = new() { bounded = isBounded };

    /// <summary>Counts a value, measured by the conditioner as it is and as it was. The lesson's cap is in reaches.</summary>
    public Lesson Add(double reaches, double reachesBefore, double sampleSize)
    {
        var lesson = LessonOf(reaches, sampleSize);
        length++;
        raised += reaches > RaisedInReaches ? 1 : 0;
        exceedances += reaches > 1 ? 1 : 0;
        beyond += reachesBefore is > 1 or < Yardstick.Dip ? 1 : 0;
        curtailed |= beyond > LongestSpike || reaches > CapInReaches;
        lastWasOutsized = reachesBefore > OutsizedInReaches;
        outsized |= Math.Abs(reachesBefore) > OutsizedInReaches;
        towered |= lastWasOutsized;
        return lesson;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref length);
        codec.Sync(ref raised);
        codec.Sync(ref exceedances);
        codec.Sync(ref beyond);
        codec.Sync(ref bounded);
        codec.Sync(ref curtailed);
        codec.Sync(ref outsized);
        codec.Sync(ref towered);
        codec.Sync(ref lastWasOutsized);
        codec.Sync(ref Ride);
    }

    private readonly Lesson LessonOf(double reaches, double sampleSize)
    {
        // A low value cannot lift the tail, and a model must be free to follow a fall.
        if (reaches <= 0)
        {
            return Lesson.Whole;
        }

        // Where events are common the model may be far too light. It learns them, but a run of outsized values as one.
        if (!bounded)
        {
            return Lesson.Whole with { TeachesModel = !lastWasOutsized, Steers = !lastWasOutsized };
        }

        var mostLearnt = Math.Clamp(sampleSize / ValuesPerExceedanceLearnt, 1, 2);
        var teaches = !outsized && exceedances < mostLearnt && raised < MostRaisedLearnt;

        // Exceedances after an outsized dip are no part of it, and count like any others.
        var steers = !towered && exceedances < MostExceedancesSteered;
        return new(CapInReaches, teaches, steers);
    }
}
