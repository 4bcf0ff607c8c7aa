using System.Runtime.CompilerServices;

namespace StreamEvt.Reactive;

/// <summary>Shapes streams of readings for a <see cref="MonitorPipeline"/>.</summary>
public static class Batching
{
    private const int BatchLength = 4096;

    /// <summary>Holds each reading back until its time has come, so that history plays as a live feed.</summary>
    /// <param name="batches">Readings in time order. Those without times come one a second.</param>
    /// <param name="speed">How many times faster than real time; positive.</param>
    /// <param name="clock">The clock to wait on; null for the system's.</param>
    /// <param name="cancellation">Stops the waiting.</param>
    public static async IAsyncEnumerable<ReadOnlyMemory<Reading>> Pace(
        this IAsyncEnumerable<ReadOnlyMemory<Reading>> batches,
        double speed,
        TimeProvider? clock = null,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        if (!(speed > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(speed), "The speed must be positive.");
        }

        clock ??= TimeProvider.System;
        var (origin, position, started) = ((long?)null, 0L, 0L);
        await foreach (var batch in batches.WithCancellation(cancellation).ConfigureAwait(false))
        {
            var sent = 0;
            for (var i = 0; i < batch.Length; i++)
            {
                var reading = batch.Span[i];
                if (reading.Ticks == Clock.None && !double.IsFinite(reading.Value))
                {
                    continue;
                }

                var ticks = reading.Ticks == Clock.None ? position++ * TimeSpan.TicksPerSecond : reading.Ticks;
                if (origin is null)
                {
                    (origin, started) = (ticks, clock.GetTimestamp());
                }

                double Wait() => (ticks - origin.Value) / speed - clock.GetElapsedTime(started).Ticks;
                if (Wait() < TimeSpan.TicksPerMillisecond)
                {
                    continue;
                }

                if (i > sent)
                {
                    yield return batch[sent..i];
                }

                sent = i;
                for (double wait; (wait = Wait()) >= TimeSpan.TicksPerMillisecond; )
                {
                    await Task.Delay(
                            TimeSpan.FromTicks((long)Math.Min(wait, TimeSpan.TicksPerDay)),
                            clock,
                            cancellation
                        )
                        .ConfigureAwait(false);
                }
            }

            yield return batch[sent..];
        }
    }

    /// <summary>Makes a batch of whatever is ready at once, so that no reading waits for a later one.</summary>
    internal static async IAsyncEnumerable<ReadOnlyMemory<Reading>> Gather(
        IAsyncEnumerable<Reading> readings,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var (batch, length) = (new Reading[BatchLength], 0);
        var source = readings.GetAsyncEnumerator(cancellation);
        Task<bool>? pending = null;
        try
        {
            while (true)
            {
                var next = source.MoveNextAsync();
                pending = next.IsCompletedSuccessfully ? null : next.AsTask();
                var more = pending is null && next.Result;
                if (length > 0 && (!more || length == BatchLength))
                {
                    yield return batch.AsMemory(0, length);
                    length = 0;
                }

                if (!more && (pending is null || !await pending.ConfigureAwait(false)))
                {
                    yield break;
                }

                batch[length++] = source.Current;
            }
        }
        finally
        {
            // An enumerator cannot be disposed while it is still moving.
            if (pending is not null)
            {
                await ((Task)pending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            await source.DisposeAsync().ConfigureAwait(false);
        }
    }
}
