using System.Diagnostics;

namespace StreamEvt.Kafka;

/// <summary>
/// Whether the group has lately confirmed this member. A process that wakes from a long pause finds its lease run out,
/// and writes nothing until it is confirmed again or loses its partitions. The broker's fencing is the last defence.
/// </summary>
internal sealed class Lease(TimeSpan sessionTimeout)
{
    // The lease runs out well before the group would give the partitions to another.
    private const double ShareOfSession = 0.6;
    private const long Never = 0;

    private static readonly TimeSpan CheckEvery = TimeSpan.FromMilliseconds(10);

    private long confirmedAt = Never;

    public TimeSpan RenewEvery => TimeSpan.FromTicks(Math.Min(sessionTimeout.Ticks / 6, TimeSpan.TicksPerSecond));

    public bool IsHeld
    {
        get
        {
            var confirmed = Volatile.Read(ref confirmedAt);
            return confirmed != Never && Stopwatch.GetElapsedTime(confirmed) < sessionTimeout * ShareOfSession;
        }
    }

    /// <summary>
    /// Takes the timestamp at which the confirmation was asked for, since the answer may be stale by the time that it
    /// is read.
    /// </summary>
    public void Confirm(long askedAt) => Volatile.Write(ref confirmedAt, askedAt);

    public void WaitUntilHeld(CancellationToken cancellation)
    {
        while (!IsHeld && !cancellation.IsCancellationRequested)
        {
            cancellation.WaitHandle.WaitOne(CheckEvery);
        }

        cancellation.ThrowIfCancellationRequested();
    }
}
