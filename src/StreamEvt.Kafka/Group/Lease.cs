using System.Diagnostics;

namespace StreamEvt.Kafka;

/// <summary>
/// Whether the group has lately confirmed this member. A process that wakes from a long pause finds its lease run out,
/// and writes nothing until it is confirmed again or loses its partitions. The broker's fencing is the last defence.
/// </summary>
internal sealed class Lease(TimeSpan sessionTimeout)
{
    private long confirmedAt;

    public TimeSpan RenewEvery => TimeSpan.FromTicks(Math.Min(sessionTimeout.Ticks / 6, TimeSpan.TicksPerSecond));

    public bool IsHeld =>
        Volatile.Read(ref confirmedAt) is not 0 and var at && Stopwatch.GetElapsedTime(at) < sessionTimeout * 0.6;

    /// <summary>Takes the timestamp at which the confirmation was asked for, since the answer may be stale by the time that it is read.</summary>
    public void Confirm(long askedAt) => Volatile.Write(ref confirmedAt, askedAt);

    public void WaitUntilHeld(CancellationToken cancellation)
    {
        while (!IsHeld && !cancellation.WaitHandle.WaitOne(10)) { }

        cancellation.ThrowIfCancellationRequested();
    }
}
