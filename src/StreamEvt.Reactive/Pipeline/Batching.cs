using System.Runtime.CompilerServices;

namespace StreamEvt.Reactive;

/// <summary>Shapes streams of readings for a <see cref="MonitorPipeline"/>.</summary>
public static class Batching
{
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

        var timetable = new Timetable(speed, clock ?? TimeProvider.System);
        await foreach (var batch in batches.WithCancellation(cancellation).ConfigureAwait(false))
        {
            var sent = 0;
            for (var i = 0; i < batch.Length; i++)
            {
                if (!timetable.IsEarly(batch.Span[i]))
                {
                    continue;
                }

                if (i > sent)
                {
                    yield return batch[sent..i];
                }

                sent = i;
                await timetable.WaitAsync(cancellation).ConfigureAwait(false);
            }

            yield return batch[sent..];
        }
    }
}
