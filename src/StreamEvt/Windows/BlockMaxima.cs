namespace StreamEvt.Windows;

/// <summary>The extremes of one finished block.</summary>
/// <param name="Index">
/// The block's place along the stream. Neighbours differ by 1, so a larger step shows missing blocks.
/// </param>
/// <param name="Start">The start of a calendar block, or the time of the first reading of a counted one.</param>
/// <param name="Maximum">The largest value.</param>
/// <param name="Minimum">The smallest value.</param>
/// <param name="Count">How many values it held.</param>
public readonly record struct Block(long Index, DateTimeOffset? Start, double Maximum, double Minimum, long Count)
{
    /// <summary>Whether the largest value is censored.</summary>
    public bool IsCensored { get; init; }
}

/// <summary>
/// Block maxima by count or by the UTC calendar, in which days start at midnight and weeks on Monday.
/// </summary>
public sealed class BlockMaxima : IResumable
{
    private readonly Extent length;

    // For counted blocks, the readings so far. For calendar blocks, the place of the open one.
    private long index;

    // The open block, if its count is above 0.
    private long count;
    private long start;
    private double maximum;
    private double minimum;
    private bool censored;

    /// <summary>Cuts the stream into blocks of the given length.</summary>
    public BlockMaxima(Extent length)
    {
        length.ThrowIfEmpty(nameof(length));
        this.length = length;
    }

    /// <summary>The month, from 1 to 12, in which years begin. Other blocks of months are counted from it too.</summary>
    public int YearStart
    {
        get;
        init => field = CheckMonth(value);
    } = 1;

    internal long? OpenSince => count > 0 ? start : null;

    /// <summary>The end of the open calendar block. A time a tenth of a block beyond its nominal end lies in the next.</summary>
    internal long OpenUntil =>
        Locate(Math.Min(start + length.Ticks + length.Ticks / 10, DateTime.MaxValue.Ticks)).Start;

    private string Settings => $"block-maxima length={length}{YearSettings(length, YearStart)}";

    /// <summary>
    /// Adds a reading, and returns the block that is now finished, if any. A calendar block ends with the first reading
    /// of a later one. A missing value takes its place in a counted block, so that a block of only those is a gap.
    /// </summary>
    /// <exception cref="ArgumentException">Blocks go by the calendar and the reading has no time.</exception>
    public Block? Add(in Reading reading) => length.Ticks == 0 ? AddByCount(reading) : AddByCalendar(reading);

    /// <summary>Ends and returns the unfinished block, if it holds a value.</summary>
    public Block? Flush() => Finish(length.Ticks == 0 ? index / length.Readings : index);

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(Settings, Sync);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, Settings, Sync);

    internal static int CheckMonth(int month) =>
        month is >= 1 and <= 12 ? month : throw new ArgumentException("A year starts in a month from 1 to 12.");

    /// <summary>Empty where the start of the year changes nothing, so that states saved without it still fit.</summary>
    internal static string YearSettings(Extent length, int yearStart) =>
        length.CalendarMonths > 1 && yearStart > 1 ? $" year-start={yearStart}" : "";

    internal void Restart()
    {
        if (length.Count is null)
        {
            index = 0;
            count = 0;
        }
    }

    internal void Sync(StateCodec codec)
    {
        codec.Sync(ref index);
        codec.Sync(ref start);
        codec.Sync(ref count);
        codec.Sync(ref maximum);
        codec.Sync(ref minimum);
        codec.Sync(ref censored);
    }

    private Block? AddByCount(in Reading reading)
    {
        Take(reading, reading.Ticks);
        index++;
        return index % length.Readings == 0 ? Finish(index / length.Readings - 1) : null;
    }

    private Block? AddByCalendar(in Reading reading)
    {
        if (!double.IsFinite(reading.Value))
        {
            return null;
        }

        if (reading.Ticks == Clock.None)
        {
            throw new ArgumentException("Calendar blocks need readings with times.", nameof(reading));
        }

        var (place, placeStart) = Locate(reading.Ticks);
        var finished = place > index ? Finish(index) : null;
        if (place >= index)
        {
            index = place;
            Take(reading, placeStart);
        }

        return finished;
    }

    private void Take(in Reading reading, long blockStart)
    {
        if (!double.IsFinite(reading.Value))
        {
            return;
        }

        if (count == 0)
        {
            start = blockStart;
            maximum = double.NegativeInfinity;
            minimum = double.PositiveInfinity;
        }

        if (reading.Value > maximum)
        {
            maximum = reading.Value;
            censored = reading.IsCensored;
        }

        minimum = Math.Min(minimum, reading.Value);
        count++;
    }

    private Block? Finish(long place)
    {
        if (count == 0)
        {
            return null;
        }

        var block = new Block(place, Clock.ToTime(start), maximum, minimum, count) { IsCensored = censored };
        count = 0;
        return block;
    }

    /// <summary>The calendar block of a time. Its start is at least 1, since 0 means that there is no time.</summary>
    private (long Place, long Start) Locate(long ticks)
    {
        if (length.CalendarMonths == 0)
        {
            return (ticks / length.Ticks, Math.Max(1, ticks - ticks % length.Ticks));
        }

        var date = new DateTime(ticks, DateTimeKind.Utc);
        var place = (date.Year * 12 + date.Month - YearStart) / length.CalendarMonths;
        var month = Math.Max(12, place * length.CalendarMonths + YearStart - 1);
        var firstDay = new DateTime(month / 12, month % 12 + 1, 1, 0, 0, 0, DateTimeKind.Utc);
        return (place, Math.Max(1, firstDay.Ticks));
    }
}
