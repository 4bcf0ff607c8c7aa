namespace StreamEvt.Reactive;

/// <summary>When each reading of a paced stream is due. The first is due at once.</summary>
internal sealed class Timetable(double speed, TimeProvider clock)
{
    private const long ShortestWait = TimeSpan.TicksPerMillisecond;
    private const long LongestWait = TimeSpan.TicksPerDay;

    private long? firstTicks;
    private long latestTicks;
    private long startedAt;
    private long untimedReadings;

    private double TicksToWait =>
        (latestTicks - firstTicks.GetValueOrDefault()) / speed - clock.GetElapsedTime(startedAt).Ticks;

    /// <summary>Takes the next reading, and says whether it must wait.</summary>
    public bool IsEarly(in Reading reading)
    {
        if (reading.Ticks != Clock.None)
        {
            latestTicks = reading.Ticks;
        }
        else if (double.IsFinite(reading.Value))
        {
            latestTicks = untimedReadings * TimeSpan.TicksPerSecond;
            untimedReadings++;
        }
        else
        {
            return false;
        }

        if (firstTicks is null)
        {
            firstTicks = latestTicks;
            startedAt = clock.GetTimestamp();
        }

        return TicksToWait >= ShortestWait;
    }

    /// <summary>Waits until the latest reading is due.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        for (var ticks = TicksToWait; ticks >= ShortestWait; ticks = TicksToWait)
        {
            var wait = TimeSpan.FromTicks((long)Math.Min(ticks, LongestWait));
            await Task.Delay(wait, clock, cancellation).ConfigureAwait(false);
        }
    }
}
